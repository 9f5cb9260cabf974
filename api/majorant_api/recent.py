"""Reads from Redis that many requests share: polls of one plan, its streams, and the tokens."""

from collections.abc import Callable, Hashable
from contextlib import ExitStack
from typing import Any, TypeVar, cast

import gevent

from majorant_store.news import News

T = TypeVar("T")

KEPT_SECONDS = 1.0  # bounds how stale an answer is when Redis's notice of a change is lost


class Recent:
    """Remembers answers about a topic until there is news of it. Callers that ask together share one read."""

    def __init__(self, news: News) -> None:
        self._news = news
        self._topics: dict[str, _Answers] = {}

    def recall(self, topic: str, question: Hashable, read: Callable[[], T]) -> T:
        answers = self._topics.get(topic)
        if answers is None or answers.changed.is_set():
            self.forget(topic)
            answers = self._topics[topic] = _Answers(self._news, topic)
            answers.expiry = gevent.spawn_later(KEPT_SECONDS, self.forget, topic)
        reading = answers.readings.get(question)
        if reading is None:
            reading = answers.readings[question] = gevent.spawn(_outcome_of, read)
        value, error = reading.get()
        if error:
            answers.readings.pop(question, None)
            raise error
        return cast(T, value)

    def forget(self, topic: str) -> None:
        if answers := self._topics.pop(topic, None):
            answers.close()


class _Answers:
    def __init__(self, news: News, topic: str) -> None:
        self._watch = ExitStack()
        self.changed = self._watch.enter_context(news.watch(topic))
        self.readings: dict[Hashable, Any] = {}
        self.expiry: Any = None

    def close(self) -> None:
        if self.expiry is not gevent.getcurrent():
            self.expiry.kill(block=False)
        self._watch.close()


def _outcome_of(read: Callable[[], object]) -> tuple[object, Exception | None]:
    """gevent would print whatever a greenlet raises."""
    try:
        return read(), None
    except Exception as error:
        return None, error
