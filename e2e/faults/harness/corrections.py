"""The answers in the fixtures that their releases got wrong, each with the right one."""

import re

from .client import Json

EVENTS = r"sandbox /billing/report/events\S+ "
SERIES = r"sandbox /billing/report/series\S+ "
PROGRESS_LINE = r"sandbox /billing/report/threshold_progress\S+ \.line_items\[[0-3]\]"
UPCOMING_LINE = r"sandbox /subscriptions/\S+/upcoming_invoices \.data\[0\]\.line_items\[[1-4]\]"

# A pattern for the field, what was answered, and what is right.
CORRECTIONS: list[tuple[str, Json, Json]] = [
    # Three payers have used the same unique key, which counts once for each.
    (EVENTS + r"\.aggregated_usage\[3\]\.usage", "13.0", "15.0"),
    (EVENTS + r"\.usage", "303.9375", "305.9375"),
    (SERIES + r"\.data\[3\]\.usage", "13.0", "15.0"),
    (SERIES + r"\.data\[3\]\.points\[(1|5|9|14)\]", "4.0", "6.0"),
    # A usage line has a period. These start on 10 March, with the usage that a voided invoice freed, and end just
    # after the held clock, or at the renewal of 10 May.
    (rf"({PROGRESS_LINE}|{UPCOMING_LINE})\.period_start", None, 3477297600),
    (PROGRESS_LINE + r"\.period_end", None, 3479976001),
    (UPCOMING_LINE + r"\.period_end", None, 3482564400),
]


def corrected(field: str, answered: Json) -> Json:
    matches = (right for pattern, wrong, right in CORRECTIONS if answered == wrong and re.fullmatch(pattern, field))
    return next(matches, answered)
