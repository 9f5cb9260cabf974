"""The one way in to everything that the service keeps."""

from majorant_store.backend import Backend
from majorant_store.backups import Backups
from majorant_store.health import HealthChecks
from majorant_store.jobs import Jobs
from majorant_store.lanes import Lanes
from majorant_store.plans import Plans
from majorant_store.promises import Promises
from majorant_store.revisions import Revisions
from majorant_store.schedules import Schedules
from majorant_store.settings import Settings
from majorant_store.tokens import Tokens
from majorant_store.webhooks import Webhooks
from majorant_store.what_ifs import WhatIfs
from majorant_store.writes import Writes


class Store:
    """Connects on first use, and is safe across threads. A process makes its own, after any fork."""

    def __init__(self, settings: Settings) -> None:
        backend = Backend(settings)
        self.settings = settings
        self.redis = backend.redis
        self.meter = backend.meter
        self.news = backend.news
        self.writes = Writes(backend)
        self.jobs = Jobs(backend)
        self.plans = Plans(backend)
        self.schedules = Schedules(backend)
        self.what_ifs = WhatIfs(backend)
        self.promises = Promises(backend)
        self.webhooks = Webhooks(backend)
        self.tokens = Tokens(backend)
        self.health = HealthChecks(backend)
        self.lanes = Lanes(backend)
        self.revisions = Revisions(backend)
        self.backups = Backups(backend)
        self.close = backend.close
