"""Play a site's days under a put-away rule, compare rules, and make the next shift's list."""

from slotting_workbench.play_settings import PLAY_SETTINGS, RULES
from slotting_workbench.playing.comparing import Comparison, compare
from slotting_workbench.playing.history import why_unplayable
from slotting_workbench.playing.lists import Putaway, putaway
from slotting_workbench.playing.played import Played, play
from slotting_workbench.playing.rules import Arrival

__all__ = [
    "PLAY_SETTINGS",
    "RULES",
    "Arrival",
    "Comparison",
    "Played",
    "Putaway",
    "compare",
    "play",
    "putaway",
    "why_unplayable",
]
