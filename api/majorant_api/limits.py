"""The HTTP layer's fixed limits. Those of a plan are in `majorant.limits`; an operator's are in the settings."""

KEY_LENGTH = 255
UNDO_BYTES = 2**10
UPDATES_BYTES = 16 * 2**20
WEBHOOK_BYTES = 16 * 2**10
LONGEST_WAIT = 300
WHAT_IF_WAIT = 30  # when the caller names none
LOG_PAGE = 1_000
SPANS = 5_000  # of one calendar, in one answer
EXPLAINED_LINES = 100_000  # a contour of n activities has n tables of n lines

STALL_SECONDS = 30  # a client may neither send nor read for this long in mid-message
BODY_BYTES_HELD = 512 * 2**20  # of all the uploads under way in one process

SIDECARS = 4
SIDECAR_QUEUE = 256
SIDECAR_SECONDS = 120
SIDECAR_BYTES = 4 * 2**30
SEARCHES = 2  # quotes and remedies at once
SEARCH_QUEUE = 8
