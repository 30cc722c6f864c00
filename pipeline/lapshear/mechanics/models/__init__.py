"""The closed-form models. To add one, write its file and list it here.

The words of its range and its caveats go in `wording/models.py`.
"""

from lapshear.mechanics.models import (
    goland_reissner,
    hart_smith,
    hart_smith_plastic,
    shahin_taheri,
    volkersen,
)

# In order of preference: the first that covers a joint is its default.
CLOSED_FORMS = {
    module.MODEL.name: module.MODEL
    for module in (goland_reissner, shahin_taheri, hart_smith, hart_smith_plastic, volkersen)
}
FE_NAMES = ("fe", "fe-interface")
COHESIVE = "cohesive"
MODEL_NAMES = (*CLOSED_FORMS, *FE_NAMES, COHESIVE)
