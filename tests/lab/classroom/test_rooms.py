"""Rooms, without a server: votes, rounds, who may do what, the limits and the CSV."""

import asyncio
import csv
import io
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hebb_lab.classroom import limits
from hebb_lab.classroom.clerk import Clerk
from hebb_lab.classroom.limits import Rate, Refusal
from hebb_lab.classroom.questions import Question, Vote, Window, read_link, read_question, read_vote
from hebb_lab.classroom.room_file import RoomFile
from hebb_lab.classroom.rooms import Owner, Rooms

QUESTION = Question("dropout:1", "How many survive?", ("none", "four", "ten"))
BET = Question("race:1", "Which?", tuple(f"Neuron {n}" for n in range(1, 11)), picks=4)
TYPED = Question("", "Is that clear?", ("Yes", "No"))
PROJECTOR, ON_LIVE = Window("projector", QUESTION.id), Window("projector", "live")
DAY = 24 * 3600


class Lecture:
    """One room in a file of its own, with a clock that the test moves."""

    def __init__(self, path):
        self.now, self.file = 1e9, RoomFile(path)
        self.rooms = Rooms(self.file, lambda: self.now)
        self.owner = self.rooms.open()
        self.rooms.ask(self.owner, QUESTION, PROJECTOR)

    def ballot(self, phone, *choices, round=1, serial=1):
        return Vote(self.owner.code, f"{phone:032x}", round, serial, choices)

    def vote(self, *arguments, **details):
        return self.rooms.cast([self.ballot(*arguments, **details)])[0]

    def reveal(self, number=1):
        self.rooms.reveal(self.owner, number, "gamma=1")
        return [tally["counts"] for tally in self.projector["tallies"]]

    def panel(self, place):
        panel = self.rooms.projector_news(self.owner, place)["panel"]
        return panel and panel["text"]

    @property
    def projector(self):
        return self.rooms.projector_news(self.owner)["round"]

    @property
    def phone(self):
        return self.rooms.phone_news(self.owner.code)["round"]

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.rooms.csv(self.owner).decode("utf-8-sig"))))


@pytest.fixture
def lecture(tmp_path):
    lecture = Lecture(tmp_path / "rooms.sqlite3")
    yield lecture
    lecture.file.close()


@pytest.mark.slow
@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    st.data(), st.lists(st.lists(st.sets(st.integers(0, 9), max_size=4), min_size=1), max_size=6)
)
def test_each_phones_last_tap_counts_once_however_votes_are_repeated_and_reordered(
    tmp_path_factory, data, taps
):
    lecture = Lecture(tmp_path_factory.mktemp("rooms") / "rooms.sqlite3")
    lecture.rooms.ask(lecture.owner, BET)
    sent = [
        lecture.ballot(phone, *sorted(picked), round=2, serial=serial)
        for phone, own in enumerate(taps)
        for serial, picked in enumerate(own, 1)
    ]
    arriving, size = data.draw(st.permutations(sent * 2)), data.draw(st.integers(5, 50))
    for start in range(0, len(arriving), size):
        lecture.rooms.cast(arriving[start : start + size])
    wanted = Counter(choice for own in taps for choice in own[-1])
    assert lecture.reveal(2) == [tuple(wanted[choice] for choice in range(10))]
    assert lecture.projector["votes"] == sum(bool(own[-1]) for own in taps)
    lecture.file.close()


def test_nobody_is_sent_the_spread_or_a_phone_the_answer_before_the_reveal(lecture):
    lecture.vote(1, 1)
    lecture.rooms.mark(lecture.owner, 1, [1], "gamma=2")
    assert (lecture.projector["votes"], lecture.projector["tallies"]) == (1, [])
    assert (lecture.phone["tallies"], lecture.phone["right"]) == ([], None)
    assert "link" not in lecture.phone
    assert lecture.reveal() == [(0, 1, 0)]
    assert (lecture.phone["right"], lecture.phone["link"]) == ((1,), "gamma=1")


def test_a_late_vote_is_not_counted_and_its_phone_learns_what_was(lecture):
    lecture.vote(1, 0)
    lecture.reveal()
    assert lecture.vote(1, 2, serial=2).ballot.choices == (0,)
    assert lecture.vote(2, 2).ballot.choices == ()
    lecture.rooms.ask(lecture.owner, BET)
    assert lecture.vote(1, 2, serial=3).ballot.choices == (0,)
    assert lecture.projector["votes"] == 0
    assert [row["votes"] for row in lecture.rows[:3]] == ["1", "0", "0"]


@pytest.mark.parametrize("reveals_first", [True, False])
def test_a_second_round_starts_empty_and_its_reveal_shows_both(lecture, reveals_first):
    lecture.vote(1, 0)
    if reveals_first:
        lecture.reveal()
    for _ in range(2):  # a double click
        lecture.rooms.ask_again(lecture.owner, 1)
    lecture.rooms.reveal(lecture.owner, 1, "")  # from a tab that is behind
    assert (lecture.projector["attempt"], lecture.projector["votes"]) == (2, 0)
    assert len(lecture.projector["tallies"]) == reveals_first
    assert lecture.phone["open"] and lecture.phone["tallies"] == []
    lecture.vote(1, 1, round=2, serial=2)
    assert lecture.reveal(2) == [(1, 0, 0), (0, 1, 0)]


def test_a_question_that_was_closed_by_mistake_keeps_its_votes(lecture):
    lecture.vote(1, 0)
    lecture.rooms.put_away(lecture.owner, 1)
    assert lecture.vote(2, 0).ballot.choices == ()
    lecture.rooms.ask(lecture.owner, QUESTION)
    assert (lecture.phone["open"], lecture.projector["votes"]) == (True, 1)
    lecture.reveal()
    lecture.rooms.put_away(lecture.owner, 1)
    for _ in range(2):
        lecture.rooms.ask(lecture.owner, QUESTION)
        assert lecture.projector["shown"] and not lecture.phone["open"]
        assert lecture.projector["tallies"][0]["counts"] == (1, 0, 0)
    assert len(lecture.rows) == 3


def test_a_question_comes_back_after_others_and_closes_their_vote(lecture):
    lecture.vote(1, 0)
    lecture.rooms.ask(lecture.owner, TYPED, ON_LIVE)
    assert lecture.vote(2, 0).ballot.choices == ()
    lecture.rooms.ask(lecture.owner, QUESTION, PROJECTOR)
    assert lecture.vote(2, 0, round=2).ballot.choices == ()
    assert lecture.vote(1, 2, serial=2).ballot.choices == (2,)
    lecture.rooms.ask_again(lecture.owner, 1, PROJECTOR)
    assert lecture.reveal(3) == [(0, 0, 1), (0, 0, 0)]
    asked = lecture.rooms.projector_news(lecture.owner)["asked"]
    assert asked == [[3, QUESTION.text], [2, TYPED.text]]
    rounds = [row["number"] + row["round"] for row in lecture.rows]
    assert rounds == ["11"] * 3 + ["21"] * 2 + ["12"] * 3


def test_an_answer_that_has_left_the_screen_is_not_told_by_a_reveal(lecture):
    rooms, owner = lecture.rooms, lecture.owner
    rooms.mark(owner, 1, [1], "phase=explain")
    rooms.reveal(owner, 1, "step=1", PROJECTOR)
    assert (lecture.phone["right"], lecture.phone["link"]) == (None, "step=1")
    rooms.mark(owner, 1, [1], "phase=explain")
    rooms.reveal(owner, 1, "step=1", PROJECTOR)  # a repeated request
    assert lecture.phone["right"] == (1,)
    rooms.ask_again(owner, 1, PROJECTOR)
    lecture.reveal(2)
    assert lecture.phone["right"] is None
    assert [row["right"] for row in lecture.rows] == ["0", "1", "0"] * 2


@pytest.mark.parametrize("is_revealed", [True, False])
def test_a_lessons_question_is_marked_after_a_follow_up(lecture, is_revealed):
    rooms, owner = lecture.rooms, lecture.owner
    lecture.reveal()
    rooms.ask(owner, TYPED, PROJECTOR)
    if is_revealed:
        lecture.reveal(2)
    rooms.mark(owner, 1, [1], "")
    assert [row["right"] for row in lecture.rows] == ["0", "1", "0", "", ""]
    if not is_revealed:
        assert lecture.vote(1, 0, round=2).ballot.choices == (0,)
        rooms.put_away(owner, 2)
    assert (lecture.phone["right"], lecture.panel(QUESTION.id)) == ((1,), QUESTION.text)


def test_each_panel_stays_where_it_was_asked_until_it_is_closed_or_fetched(lecture):
    rooms, owner, places = lecture.rooms, lecture.owner, (QUESTION.id, "live", "map")
    lecture.reveal()
    rooms.ask(owner, TYPED, ON_LIVE)
    lecture.reveal(2)
    assert list(map(lecture.panel, places)) == [QUESTION.text, TYPED.text, None]
    rooms.ask(owner, Question("", "And now?", TYPED.choices), ON_LIVE)
    rooms.put_away(owner, 3)
    assert list(map(lecture.panel, places)) == [QUESTION.text, None, None]
    rooms.bring_back(owner, 3, Window("projector", "map"))
    assert list(map(lecture.panel, places)) == [QUESTION.text, None, "And now?"]
    assert lecture.phone["open"]


def test_one_bad_vote_does_not_spoil_its_batch(lecture):
    elsewhere = Vote("NONE", "0" * 32, 1, 1, (0,))
    votes = [lecture.ballot(1, 3), lecture.ballot(2, 0, 1), elsewhere, lecture.ballot(3, 2)]
    *refused, taken = lecture.rooms.cast(votes)
    assert [each.status for each in refused] == [400, 400, 404]
    assert taken.ballot.choices == (2,)
    assert lecture.reveal() == [(0, 0, 1)]


def test_only_a_rooms_own_key_commands_it(lecture):
    rooms = lecture.rooms
    stranger, before = Owner(lecture.owner.code, rooms.open().key), lecture.projector
    commands = [
        *((rooms.ask, BET), (rooms.ask_again, 1), (rooms.reveal, 1, ""), (rooms.put_away, 1)),
        (rooms.bring_back, 1),
        *((rooms.mark, 1, [0], ""), (rooms.end,), (rooms.csv,), (rooms.projector_news,)),
    ]
    for method, *arguments in commands:
        with pytest.raises(Refusal, match="Only the browser that opened"):
            method(stranger, *arguments)
    assert lecture.projector == before


def test_the_file_holds_no_key_and_cannot_follow_a_phone_between_rounds(lecture):
    phone = 0xFEEDFACE
    lecture.vote(phone, 0)
    lecture.rooms.ask_again(lecture.owner, 1)
    lecture.vote(phone, 0, round=2)
    with lecture.file.transaction(writes=False) as db:
        dump = "\n".join(db.iterdump())
        names = db.execute("SELECT voter_hash FROM ballots UNION SELECT phone_hash FROM phones")
        assert len(names.fetchall()) == 3
    assert lecture.owner.key not in dump and "feedface" not in dump


def test_serials_that_run_on_between_rounds_are_kept_only_while_they_are_needed(lecture):
    serials = [0x1122334455, 0x1122334456]

    def in_file():
        return [serial.to_bytes(6) in lecture.file.path.read_bytes() for serial in serials]

    lecture.vote(1, 0, serial=serials[0])
    lecture.rooms.ask_again(lecture.owner, 1)
    lecture.vote(1, 1, round=2, serial=serials[1])
    assert in_file() == [False, True]
    assert lecture.reveal(2) == [(1, 0, 0), (0, 1, 0)]
    assert in_file() == [False, False]


def test_an_ended_room_takes_nothing_more_and_still_gives_its_counts(lecture):
    lecture.vote(1, 1)
    lecture.rooms.end(lecture.owner)
    receipt = lecture.vote(2, 1)
    assert receipt.room["ended"] and receipt.ballot.choices == ()
    assert receipt.room["round"] is None
    assert lecture.rooms.projector_news(lecture.owner)["phones"] == 1
    assert lecture.vote(1, 2, serial=2).ballot.choices == (1,)
    with pytest.raises(Refusal, match="has ended"):
        lecture.rooms.ask(lecture.owner, BET)
    assert [row["votes"] for row in lecture.rows] == ["0", "1", "0"]


def test_a_room_expires_a_week_after_its_lecturers_last_act_and_is_then_deleted(lecture):
    lecture.now += 6 * DAY
    lecture.rooms.ask_again(lecture.owner, 1)
    lecture.now += 6 * DAY
    assert lecture.vote(1, 0, round=2).ballot.choices == (0,)
    lecture.now += 2 * DAY
    assert "There is no room" in str(lecture.vote(1, 0, round=2))
    lecture.rooms.open()
    with lecture.file.transaction(writes=False) as db:
        tables = ("rooms", "rounds", "phones", "ballots")
        assert [len(db.execute(f"SELECT * FROM {t}").fetchall()) for t in tables] == [1, 0, 0, 0]


def test_a_full_room_refuses_newcomers_and_serves_those_who_are_in(lecture):
    answers = lecture.rooms.cast([lecture.ballot(n, 0) for n in range(limits.PHONES + 2)])
    assert [str(each) for each in answers if isinstance(each, Refusal)] == [
        "This room is full: it takes 5,000 phones."
    ] * 2
    assert lecture.vote(0, 1, serial=2).ballot.choices == (1,)
    assert lecture.reveal() == [(limits.PHONES - 1, 1, 0)]


@pytest.mark.parametrize(("phones", "waits"), [(1, [1, 1]), (500, [4, 2]), (2000, [8, 8])])
def test_phones_ask_less_often_in_a_large_hall_and_while_it_votes(lecture, phones, waits):
    lecture.rooms.cast([lecture.ballot(n, 0) for n in range(phones)])
    while_open = lecture.rooms.phone_news(lecture.owner.code)["wait"]
    lecture.reveal()
    afterwards = lecture.rooms.phone_news(lecture.owner.code)["wait"]
    assert [while_open / 1000, afterwards / 1000] == waits


def test_at_the_limit_of_rooms_only_an_unused_one_makes_way(lecture, monkeypatch):
    monkeypatch.setattr(limits, "ROOMS", 2)
    lecture.vote(1, 0)
    unused = lecture.rooms.open()
    with pytest.raises(Refusal, match="2 rooms already"):
        lecture.rooms.open()
    lecture.now += DAY
    lecture.rooms.open()
    assert lecture.projector["votes"] == 1
    with pytest.raises(Refusal, match="no room"):
        lecture.rooms.phone_news(unused.code)


def test_a_round_past_the_limit_leaves_the_open_one_as_it_was(lecture, monkeypatch):
    monkeypatch.setattr(limits, "ROUNDS", 1)
    with pytest.raises(Refusal, match="End this lecture"):
        lecture.rooms.ask(lecture.owner, BET)
    assert lecture.phone["open"] and lecture.phone["text"] == QUESTION.text


def test_a_rate_holds_for_each_name_and_starts_afresh():
    now = [0]
    rate = Rate("taps", 2, 5, lambda: now[0])
    for name in "aabb":
        rate.spend(name)
    with pytest.raises(Refusal, match="2 taps in 5 seconds"):
        rate.spend("a")
    now[0] = 5
    rate.spend("a")


def test_the_csv_has_every_round_and_typed_text_is_no_formula_in_it(lecture):
    lecture.vote(1, 0)
    lecture.rooms.ask_again(lecture.owner, 1)
    lecture.rooms.mark(lecture.owner, 2, [1], "")
    typed = {"text": '=1+1, "so"', "choices": ["-1", "a;@b", "γ\n\ud83d"]}
    lecture.rooms.ask(lecture.owner, read_question(typed))
    columns = ("number", "round", "choice", "votes", "voters", "right")
    assert [" ".join(row[name] for name in columns) for row in lecture.rows] == [
        *("1 1 none 1 1 0", "1 1 four 0 1 1", "1 1 ten 0 1 0"),
        *("1 2 none 0 0 0", "1 2 four 0 0 1", "1 2 ten 0 0 0"),
        *("2 1 '-1 0 0 ", "2 1 a;'@b 0 0 ", "2 1 γ ? 0 0 "),
    ]
    last = lecture.rows[-1]
    assert (last["question"], last["asked"]) == ('\'=1+1, "so"', "2001-09-09T01:46:40+00:00")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"text": " "}, "The question is empty"),
        ({"text": "x" * 1001}, "has 1,001 characters, and the limit is 1,000"),
        ({"choices": ["one"]}, "from 2 to 32 choices"),
        ({"choices": ["x"] * 33}, "from 2 to 32 choices"),
        ({"choices": ["a", "x" * 301]}, "A choice has 301 characters"),
        ({"choices": ["a", None]}, "A choice is empty"),
        ({"picks": 3}, "picks must be a whole number from 1 to 2"),
    ],
)
def test_a_bad_question_is_refused_with_its_cause(change, message):
    with pytest.raises(Refusal, match=message):
        read_question({"text": "Which?", "choices": ["a", "b"]} | change)


@pytest.mark.parametrize(
    "change",
    [{"phone": "Ada"}, {"round": 0}, {"serial": 2**64}, {"choices": [True]}, {"choices": [-1]}],
)
def test_a_malformed_vote_is_refused(change):
    with pytest.raises(Refusal, match="must be"):
        read_vote("CODE", {"phone": "0" * 32, "round": 1, "serial": 1, "choices": [0]} | change)


def test_a_link_that_is_no_query_is_left_out():
    assert [read_link(each) for each in ("k=4&at=9", "a b", None, "x" * 8001)] == [
        *("k=4&at=9", "", "", "")
    ]


def test_votes_that_come_together_share_one_write_and_are_in_the_file_when_answered(lecture):
    batches, cast = [], lecture.rooms.cast
    lecture.rooms.cast = lambda votes: batches.append(len(votes)) or cast(votes)
    other_process = RoomFile(lecture.file.path)

    async def vote(clerk, phone):
        await clerk.cast(lecture.ballot(phone, 0))
        return Rooms(other_process, lambda: lecture.now).projector_news(lecture.owner)

    async def all_vote():
        clerk = Clerk(lecture.rooms)
        return await asyncio.gather(*(vote(clerk, phone) for phone in range(50)))

    assert {news["round"]["votes"] for news in asyncio.run(all_vote())} == {50}
    assert batches == [50]
    other_process.close()
