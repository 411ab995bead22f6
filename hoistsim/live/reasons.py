"""When a search is worth its time."""

from dataclasses import dataclass, field

# While a load that is at risk could still be saved, so many more searches follow, each after a move has
# ended.
_FURTHER_TRIES = 2


@dataclass
class ReasonsToSearch:
    """What has happened since the last search, and what that search left."""

    has_new_loads: bool = False
    has_new_stops: bool = False
    _at_risk: set[str] = field(default_factory=set)
    # Those of the loads at risk for which no other search is made.
    _given_up: set[str] = field(default_factory=set)
    _tries_left: int = 0
    _waiting_planned: int = 0

    def call_for_one(self, at_risk: set[str], waiting: int, waiting_planned: int) -> bool:
        is_running_dry = waiting_planned < min(waiting, self._waiting_planned / 2)
        return self.has_new_loads or self.has_new_stops or is_running_dry or self.call_for_a_rescue(at_risk)

    def call_for_a_rescue(self, at_risk: set[str]) -> bool:
        return bool(at_risk if self.has_new_stops else at_risk - self._given_up)

    @property
    def may_try_again(self) -> bool:
        return self._tries_left > 0

    def try_again(self, beyond_saving: set[str]) -> None:
        self._given_up &= beyond_saving

    def note_search(self, at_risk: set[str], waiting_planned: int) -> None:
        is_a_new_risk = self.has_new_stops or not at_risk <= self._at_risk
        self._tries_left = _FURTHER_TRIES if is_a_new_risk else max(0, self._tries_left - 1)
        self._at_risk, self._given_up = at_risk, set(at_risk)
        self._waiting_planned = waiting_planned
        self.has_new_loads = self.has_new_stops = False
