"""The largest input that the library takes. Past a limit, it is refused with the code `limit`."""

FILE_BYTES = 128 * 2**20
EXPANDED_BYTES = 512 * 2**20  # of an archive, once unpacked
ACTIVITIES = 250_000
LINKS = 2_000_000
RESOURCES = 50_000
CALENDARS = 1_000
SHIFTS = 24
CHOICES = 256  # combinations of one activity's `one_of`s
TEAM = 100  # the `count` of one use
CAPACITY = 10**9
QUANTITY = 10**9  # also of a material
ALL_MATERIAL = 10**12  # that is ever in stock or moved, of one kind
PRIORITY = 10**6
CHANGEOVERS = 5_000_000  # pairs of families, over all the different tables
ID_LENGTH = 200
NESTING = 32
UPDATES_PER_LIST = 10_000
HORIZON_HOURS = 500_000_000  # of a plan without dates
HORIZON_YEARS = 200  # either side of a plan's start
PROBLEMS_LISTED = 1_000
