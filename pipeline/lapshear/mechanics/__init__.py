"""Joints, closed-form models and failure criteria: numpy in, numpy out."""
