"""The Risk page: every train of the day cancelled in turn, in the background."""

from dashboard.pages import Page
from dashboard.pages.risk.callbacks import register
from dashboard.pages.risk.layout import risk_layout
from engine.i18n import mark

PAGE = Page(mark("Risk"), "/risk", 1, risk_layout, register)
