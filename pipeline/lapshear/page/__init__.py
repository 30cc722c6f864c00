"""`lapshear open`: a project in the user's browser. The project's files are its only state.

server, guard, web        the server; who may talk to it; what every view needs
campaigns, uploads        the list of campaigns, and storing dropped files
reading                   how a campaign was read: `inspection`, `grid`, `sketches`, `pointing`
settings                  sizes, materials, specification and life
runs                      the pipeline, and its results
design                    the design check, from the form in `joint_form`
forms, yaml_file          fields and their units; saving them with the user's comments kept
"""
