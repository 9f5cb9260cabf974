from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime

import pytest
from standardwebhooks import Webhook as Verifier
from standardwebhooks import WebhookVerificationError

from majorant.errors import InputError
from majorant_store import keys
from majorant_store.keys import Lane
from majorant_worker import delivery, delivery_slots
from tests.receivers import Receiver
from tests.service import eventually
from tests.shops import chain, lasts


def subscribe(harness, url):
    harness.put(chain(a=1))
    harness.work()
    return harness.store.webhooks.add("p", url)


def report(harness, *durations):
    for duration in durations:
        harness.post(lasts("a", duration))
        harness.work(Lane.REPLAN)
    harness.work()


def retry_now(harness, webhook):
    harness.store.redis.zadd(keys.of_lane(Lane.WEBHOOK).waiting, {f"{webhook.id}:p": 0}, xx=True)
    harness.work()


@pytest.fixture
def harness(open_harness):
    return open_harness(webhook_allow=("127.0.0.1",), webhook_backoff=100.0)


def test_the_standards_own_library_accepts_the_signature_and_refuses_a_changed_body(harness):
    with Receiver() as receiver:
        _, secret = subscribe(harness, receiver.url)
        report(harness, 2)
    ((headers, body),) = receiver.deliveries
    message = Verifier(secret).verify(body, headers)
    assert (message["data"], message["request_ids"]) == (harness.schedule().to_dict(), ["request-2"])
    with pytest.raises(WebhookVerificationError):
        Verifier(secret).verify(body.replace(b"request-2", b"request-3"), headers)


def test_a_failed_delivery_is_repeated_under_one_id_and_what_came_meanwhile_follows_in_order(harness):
    with Receiver(500, 503) as receiver:
        webhook, _ = subscribe(harness, receiver.url)
        waits = []
        report(harness, 2, 3)
        for _ in range(2):
            state = harness.store.webhooks.get("p", webhook.id)
            waits.append((state.next_attempt - state.last_attempt).total_seconds() // 100)
            report(harness, 4)
            retry_now(harness, webhook)
    assert (waits, state.state, state.attempts, state.last_status) == ([1, 2], "retrying", 2, 503)
    assert [sent.message["data"]["revision"] for sent in receiver.deliveries] == [2, 2, 2, 3, 4, 5]
    assert len({sent.headers["webhook-id"] for sent in receiver.deliveries}) == 4
    state = harness.store.webhooks.get("p", webhook.id)
    assert (state.state, state.delivered_revision, state.attempts, state.last_error) == ("delivered", 5, 0, None)


@pytest.mark.parametrize(
    ("retry_after", "seconds"),
    [("7200", 7_200), (timedelta(hours=3), 10_800), ("9" * 400, 86_400), ("1", 112), ("soon", 112), ("-5", 112)],
)
def test_a_receiver_is_left_alone_for_as_long_as_it_asks_up_to_a_day(harness, retry_after, seconds):
    if isinstance(retry_after, timedelta):
        retry_after = format_datetime(datetime.now(UTC) + retry_after, usegmt=True)
    with Receiver(429, retry_after=retry_after) as receiver:
        webhook, _ = subscribe(harness, receiver.url)
        report(harness, 2)
        report(harness, 3)
    due = harness.store.redis.zscore(keys.of_lane(Lane.WEBHOOK).waiting, f"{webhook.id}:p") / 1000
    attempt = harness.store.webhooks.get("p", webhook.id).last_attempt.timestamp()
    assert (len(receiver.deliveries), due - attempt) == (1, pytest.approx(seconds, abs=20))


def test_receivers_that_hang_leave_room_for_one_that_answers(harness, monkeypatch):
    monkeypatch.setattr(delivery_slots, "DELIVERIES_AT_ONCE", 12)
    with ThreadPoolExecutor(12) as threads, Receiver(trickles=True) as dead, Receiver() as healthy:
        subscribe(harness, dead.url)
        for _ in range(14):
            harness.store.webhooks.add("p", dead.url)
        harness.post(lasts("a", 2))
        harness.work(Lane.REPLAN)
        harness.put(chain(a=1), plan="other")
        harness.store.webhooks.add("other", healthy.url)
        hanging = [threads.submit(harness.do, lease) for lease in iter(lambda: harness.take(Lane.WEBHOOK), None)]
        harness.work(Lane.REPLAN)
        threads.submit(harness.work, Lane.WEBHOOK)
        eventually(lambda: healthy.deliveries and sum(each.done() for each in hanging) >= 9)
        assert (len(hanging), sum(each.done() for each in hanging)) == (15, 9)


def test_a_redirect_is_a_failure_and_is_not_followed(harness):
    with Receiver() as elsewhere, Receiver(307, location=elsewhere.url) as receiver:
        webhook, _ = subscribe(harness, receiver.url)
        report(harness, 2)
    assert elsewhere.deliveries == []
    assert "Redirects are not followed" in harness.store.webhooks.get("p", webhook.id).last_error


def test_a_receiver_that_trickles_its_reply_is_cut_off(open_harness):
    harness = open_harness(webhook_allow=("127.0.0.1",), webhook_backoff=100.0, webhook_timeout=0.3)
    with Receiver(trickles=True) as receiver:
        webhook, _ = subscribe(harness, receiver.url)
        report(harness, 2)
    assert "did not answer within 0.3 s" in harness.store.webhooks.get("p", webhook.id).last_error


def test_a_receiver_that_says_it_is_gone_hears_no_more(harness):
    with Receiver(410) as receiver:
        webhook, _ = subscribe(harness, receiver.url)
        report(harness, 2)
        report(harness, 3)
    assert (len(receiver.deliveries), harness.store.webhooks.get("p", webhook.id).state) == (1, "disabled")


def test_a_receiver_that_never_recovers_is_given_up_on_until_the_next_schedule(harness):
    with Receiver(*[500] * delivery.MOST_FAILURES) as receiver:
        webhook, _ = subscribe(harness, receiver.url)
        report(harness, 2)
        for _ in range(delivery.MOST_FAILURES + 3):
            retry_now(harness, webhook)
        assert harness.store.webhooks.get("p", webhook.id).state == "failed"
        report(harness, 3)
    assert [sent.message["data"]["revision"] for sent in receiver.deliveries] == [2] * delivery.MOST_FAILURES + [3]


def test_a_target_is_checked_when_added_and_again_when_sent_to(harness, open_harness):
    strict = open_harness(redis=harness.store.settings.redis)
    with Receiver() as receiver:
        webhook, _ = subscribe(harness, receiver.url)
        with pytest.raises(InputError, match="MAJORANT_WEBHOOK_ALLOW"):
            strict.store.webhooks.add("p", receiver.url)
        report(strict, 2)
    assert receiver.deliveries == []
    assert "may not be sent" in harness.store.webhooks.get("p", webhook.id).last_error


@pytest.mark.parametrize("what", ["webhook", "plan"])
def test_removing_a_failing_webhook_or_its_plan_ends_the_retries(harness, what):
    with Receiver(500) as receiver:
        webhook, _ = subscribe(harness, receiver.url)
        report(harness, 2)
        harness.store.webhooks.remove("p", webhook.id) if what == "webhook" else harness.store.plans.delete("p")
        retry_now(harness, webhook)
    assert (len(receiver.deliveries), harness.store.lanes.backlog()[Lane.WEBHOOK]) == (1, 0)


def test_a_dead_receivers_state_says_why_and_the_log_holds_neither_secret_nor_url(harness, caplog):
    with Receiver() as receiver:
        webhook, secret = subscribe(harness, receiver.url + "?key=hush")
    report(harness, 2)
    assert "refused" in harness.store.webhooks.get("p", webhook.id).last_error
    logged = str([vars(record) for record in caplog.records])
    assert "webhook failed" in logged and "hush" not in logged and secret not in logged
