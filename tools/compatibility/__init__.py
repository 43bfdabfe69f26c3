"""Checks that a program written against a released CarpDesk still works.

The checkout and every commit in ``release`` run ``commands.txt`` on the projects that the release saved from
``projects.toml``. What fails, and how to pass:

- A lost module, function, class or attribute: list the move in ``carpdesk/_moved.py``.
- A parameter or dataclass field that is lost, moved or newly required: add it last, with a default. In a base
  class, add it after ``_: KW_ONLY``.
- A lost analysis, setting, choice, flag or example, a narrower range, another exit code: keep accepting it.
- A JSON key, a plot or a layer's data that is lost, null or of another type: keep the column, with
  ``hidden=True`` if readers no longer need it.
- A default that may now be None: give it ``stand_in(number)``.
- A changed value or default: if it is a correction, list it with its reason in ``corrections.toml``.
- A saved choice that opens as another: list the old default in ``carpdesk/project/_former_defaults.py``.
"""
