"""What the parts of the store share."""

from majorant_store.connection import connect
from majorant_store.meter import Meter
from majorant_store.news import News
from majorant_store.scripts import Scripts
from majorant_store.settings import Settings
from majorant_store.tasks import Tasks


class Backend:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.redis = connect(settings.redis)
        self.run = Scripts(self.redis).run
        self.tasks = Tasks(settings.redis)
        self.news = News(self.redis)
        self.meter = Meter(self.redis)

    def close(self) -> None:
        self.meter.close()
        self.news.close()
        self.tasks.close()
        self.redis.close()


def milliseconds(seconds: float) -> int:
    return round(seconds * 1000)
