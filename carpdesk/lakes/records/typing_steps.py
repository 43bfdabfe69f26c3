"""The buttons that open the Estimation tab's two small forms."""

from carpdesk.findings import Step

TYPE_A_STUDY = Step("Type a two-sample study…", analysis="abundance", action="two-samples")
TYPE_A_CATCH_RATE = Step("Type a catch rate…", analysis="screening", action="catch-rate")
