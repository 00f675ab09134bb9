"""A sheet with its marks, and its picture."""

from flask import Blueprint

blueprint = Blueprint("sheets", __name__)
