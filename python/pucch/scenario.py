# SPDX-License-Identifier: GPL-3.0-or-later
"""Scenarios: a carrier, its users and a channel, as a YAML file describes them."""

from __future__ import annotations

import contextlib
import dataclasses
import os
import re
from typing import Any, Iterator

from . import document
from .pucch_python import (
    Carrier, Channel, OfdmTiming, PucchConfig, Receiver, Resource, User, check_impairments,
    check_keys, check_resource, check_user, check_users, common_resource, listed_users, to_flag,
    to_integer, to_real,
)

#: The path of the scenario that the commands use when they are given none.
DEFAULT_SCENARIO = os.path.join(os.path.dirname(__file__), "default_scenario.yaml")

_MOST_USERS = 4096  # As in user.h
_USER_KEYS = ["name", "resource", "uci", "power_db", "activity", "channel", "unlisted"]
_PHONE_KEYS = ["rnti", "resources", "resource_sets", "sr", "csi", "multi_csi_resources",
               "simultaneous_harq_ack_csi", "common", "harq", "max_harq_ack", "frame_is_known",
               "traffic"]
_ASSUMED_KEYS = ["center_frequency_hz", "half_subcarrier_shift", "sample_rate"]
# The antennas, their noise and the impairments are the receiver's, so all users share those.
_OWN_CHANNEL_KEYS = ["profile", "delay_spread_ns", "doppler_hz", "timing_offset_s", "cfo_hz"]


@dataclasses.dataclass(frozen=True)
class Scenario:
    """A carrier, its users and a channel, as a scenario file describes them.

    `load_scenario` reads one from a file, and `from_dict` from plain values. It cannot be
    changed.

    Example:
        >>> scenario = pucch.Scenario.from_dict({
        ...     "carrier": {"n_prb": 25},
        ...     "users": [{"name": "ue1", "resource": {"format": "1"}, "uci": {"harq_ack": 2}}]})
        >>> scenario.sample_rate, scenario.users[0].size
        (7680000.0, UciSize(harq_ack=2))
    """

    #: What all users share.
    carrier: Carrier
    #: All users, the unlisted ones too.
    users: list[User]
    #: In samples a second.
    sample_rate: float
    #: The channel of `pucch loopback` and `pucch sim`.
    channel: Channel = dataclasses.field(default_factory=Channel)
    #: Keyword arguments for Receiver and detector.
    receiver: dict[str, Any] = dataclasses.field(default_factory=dict)
    #: The channels of the users who do not have the common one, by the users' names.
    user_channels: dict[str, Channel] = dataclasses.field(default_factory=dict)
    #: Which of the keys whose default is only an assumption were given.
    stated: frozenset[str] = dataclasses.field(default=frozenset(), compare=False)

    @classmethod
    def from_dict(cls, top: Any) -> Scenario:
        """Makes a scenario from the plain values that a scenario file would hold.

        Args:
            top: A mapping with the keys `carrier` and `users`, and optionally `sample_rate`,
                `channel` and `receiver`.

        Raises:
            ValueError: It names the part of the scenario that is wrong.
        """
        with _part("", top, ["carrier", "sample_rate", "users", "channel", "receiver"]):
            for key in ("carrier", "users"):
                if top.get(key) in (None, []):
                    raise ValueError(f"a scenario needs '{key}'")
            with _part("carrier", top["carrier"]):
                carrier = Carrier(**top["carrier"])
            rate = top.get("sample_rate")
            timing = OfdmTiming(carrier, None if rate is None else to_real("sample_rate", rate))
            with _part("channel", top.get("channel") or {}) as keys:
                channel = Channel(**keys)
                check_impairments(carrier, channel, timing.sample_rate)
            users = _read_users(carrier, top["users"])
            own = {user.name: _read_own_channel(channel, user, entry["channel"])
                   for user, entry in zip(users, top["users"]) if entry.get("channel")}
            given = {**top["carrier"], "sample_rate": rate}
            stated = frozenset(key for key in _ASSUMED_KEYS if given.get(key) is not None)
            return cls(carrier, users, timing.sample_rate, channel,
                       _read_receiver(carrier, top.get("receiver") or {}), own, stated)

    @property
    def listed_users(self) -> list[User]:
        """The users whom a receiver is told of, and whom reports show."""
        return listed_users(self.users)

    @property
    def has_phones(self) -> bool:
        """Whether any listed user is a phone, and not a fixed user."""
        return any(user.config for user in self.listed_users)

    @property
    def frequency_hz(self) -> float | None:
        """The carrier's `center_frequency_hz`. It is None if that was left out, and 0 if it is 0.
        """
        hz = self.carrier.center_frequency_hz
        return hz if hz or "center_frequency_hz" in self.stated else None

    @property
    def is_compensated(self) -> bool:
        """Whether the carrier has NR's phase compensation, which needs a centre frequency."""
        return self.carrier.standard == "nr" and self.carrier.center_frequency_hz != 0

    def on_air(self, frequency_hz: float | None) -> Scenario:
        """Returns a copy whose carrier is centred on a radio frequency.

        NR's phase compensation follows that frequency, unless the scenario says
        `center_frequency_hz: 0`.

        Args:
            frequency_hz: The frequency in Hz. None and 0 change nothing.
        """
        if not frequency_hz or self.frequency_hz == 0:
            return self
        return self.replace(carrier=self.carrier.replace(center_frequency_hz=frequency_hz))

    def with_unknown_frames(self) -> Scenario:
        """Returns a copy for a receiver that does not know the frame's number.

        Its phones are then listened for in every frame, until their reports show which it is.
        """
        return self.replace(users=[
            user.replace(config=user.config.replace(frame_is_known=False)) if user.config else user
            for user in self.users])

    def channel_of(self, user: User) -> Channel:
        """Returns the user's own channel if it has one, and otherwise the common one."""
        return self.user_channels.get(user.name, self.channel)

    def to_dict(self) -> dict[str, Any]:
        """Returns plain values that `from_dict` reads back."""
        return {
            "carrier": self.carrier.to_dict(),
            "sample_rate": self.sample_rate,
            "users": [{"name": user.name, **_what_is_sent(user),
                       "power_db": user.power_db, "activity": user.activity,
                       **({"unlisted": True} if user.unlisted else {}), **self._own_channel(user)}
                      for user in self.users],
            "channel": self.channel.to_dict(),
            "receiver": dict(self.receiver),
        }

    def _own_channel(self, user: User) -> dict[str, Any]:
        if user.name not in self.user_channels:
            return {}
        keys = self.user_channels[user.name].to_dict()
        return {"channel": {key: keys[key] for key in _OWN_CHANNEL_KEYS if key in keys}}

    def replace(self, **changes: Any) -> Scenario:
        """Returns a copy with these attributes changed. It does not check them."""
        return dataclasses.replace(self, **changes)


def _what_is_sent(user: User) -> dict[str, Any]:
    if user.resource is not None:
        return {"resource": user.resource.to_dict(), "uci": user.uci}
    return user.config.to_dict() if user.config else {}


def load_scenario(path: str | os.PathLike[str]) -> Scenario:
    """Reads a scenario file.

    Args:
        path: A file of YAML or JSON. `DEFAULT_SCENARIO` is the one that the commands use when
            they are given none.

    Raises:
        ValueError: With the file, the line and the cause.
        OSError: If the file cannot be read.

    Example:
        >>> scenario = pucch.load_scenario(pucch.DEFAULT_SCENARIO)
        >>> receiver = pucch.Receiver(scenario.carrier, scenario.users, **scenario.receiver)
        >>> scenario.carrier.standard, len(scenario.users)
        ('nr', 5)
    """
    with open(path, "rb") as file:
        data = file.read(document.MAX_BYTES + 1)
    try:
        top = document.parse(data)
        if top is None:
            raise ValueError("the file is empty")
        return Scenario.from_dict(top)
    except ValueError as error:
        raise ValueError(f"{os.fspath(path)}: {error}") from None


def _line_of(mapping: Any, message: str) -> int:
    """The line of the key that the message names first, or else of the mapping."""
    keys = list(mapping) if isinstance(mapping, dict) else []
    named = [(found.start(), getattr(key, "line", 0)) for key in keys
             if (found := re.search(rf"'{re.escape(str(key))}'|\b{re.escape(str(key))} [=h]",
                                    message))]
    return int(min(named)[1] if named else getattr(mapping, "line", 0))


@contextlib.contextmanager
def _part(name: str, mapping: Any, keys: list[str] | None = None) -> Iterator[Any]:
    """Checks that a part is a mapping with these keys, and says where its mistakes are."""
    try:
        if not isinstance(mapping, dict):
            raise ValueError("expected a mapping of keys to values")
        if keys:
            check_keys(name.split(" ")[0] or "scenario", [str(key) for key in mapping], keys)
        yield mapping
    except document.DocumentError:
        raise
    except ValueError as error:
        raise document.fail(_line_of(mapping, str(error)),
                            f"{name}: {error}" if name else str(error)) from None


def _read_own_channel(common: Channel, user: User, mapping: Any) -> Channel:
    with _part(f"channel of '{user.name}'", mapping, _OWN_CHANNEL_KEYS):
        return common.replace(**{"delay_spread_ns": None, **mapping} if "profile" in mapping
                              else mapping)


def _read_receiver(carrier: Carrier, mapping: Any) -> dict[str, Any]:
    readers = {"false_alarm": to_real, "list_size": to_integer,
               "algorithm": lambda key, value: str(value).lower()}
    with _part("receiver", mapping, list(readers)):
        options: dict[str, Any] = {str(key): readers[key](key, value)
                                   for key, value in mapping.items() if value is not None}
        # Only a simulation can make a genie, and the other commands say so.
        Receiver(carrier, [], **{k: v for k, v in options.items() if v != "genie"})
    return options


def _read_users(carrier: Carrier, entries: Any) -> list[User]:
    if not isinstance(entries, list):
        raise ValueError("users has to be a list, with a '-' before each user")
    if len(entries) > _MOST_USERS:  # Before reading them, which would take many seconds
        raise ValueError(f"{len(entries)} users are more than the limit of {_MOST_USERS}")
    users = [_read_user(carrier, entry, number) for number, entry in enumerate(entries, 1)]
    check_users(carrier, users)
    if not listed_users(users):
        raise ValueError("'users' needs at least one who is not unlisted")
    return users


def _read_user(carrier: Carrier, entry: Any, number: int) -> User:
    with _part(f"user {number}", entry, _USER_KEYS + _PHONE_KEYS):
        name = f"ue{number}" if entry.get("name") is None else entry["name"]
        if isinstance(name, (list, dict)):
            raise ValueError("name has to be text")
        readers = {"power_db": to_real, "activity": to_real, "unlisted": to_flag}
        given = {key: read(key, entry[key])
                 for key, read in readers.items() if entry.get(key) is not None}
        phone_keys = [key for key in _PHONE_KEYS if entry.get(key) is not None]
        if phone_keys:
            return _read_phone(carrier, str(name), entry, phone_keys).replace(**given)
        for key in ("resource", "uci"):
            if entry.get(key) is None:
                raise ValueError(f"a user needs '{key}'")
        with _part(f"resource of '{name}'", entry["resource"]) as keys:
            resource = _read_resource(carrier, keys)
        with _part(f"uci of '{name}'", entry["uci"]) as fields:
            user = User(str(name), resource, _read_uci(carrier, resource, fields))
            check_user(carrier, user)
        return user.replace(**given)


def _read_phone(carrier: Carrier, name: str, entry: dict[str, Any], keys: list[str]) -> User:
    for key in ("resource", "uci"):
        if entry.get(key) is not None:
            raise ValueError(f"'{keys[0]}' is for a phone, and '{key}' is for a fixed user: "
                             "a user takes the keys of one")
    resources = entry.get("resources")
    for number, resource in resources.items() if isinstance(resources, dict) else ():
        with _part(f"resource {number} of '{name}'", resource):  # So that a mistake has its line
            check_resource(carrier.replace(tdd=None), Resource(**resource))
    user = User(name, config=PucchConfig(**{key: entry[key] for key in keys}))
    check_user(carrier, user)
    return user


def _read_resource(carrier: Carrier, mapping: dict[str, Any]) -> Resource:
    keys = dict(mapping)
    if "pucch_resource_common" in keys:
        row, index = (to_integer(key, keys.pop(key, 0))
                      for key in ("pucch_resource_common", "r_pucch"))
        resource = common_resource(carrier, row, index).replace(**keys)
    else:
        resource = Resource(**keys)
    check_resource(carrier, resource)
    return resource


def _read_uci(carrier: Carrier, resource: Resource, mapping: dict[str, Any]) -> dict[str, Any]:
    """A number is a count of bits. A list, or quoted text such as "1010", is the bits."""
    fields: dict[str, Any] = {}
    unclear = []
    for key, value in mapping.items():
        if isinstance(value, list):
            fields[key] = [to_integer(key, bit) for bit in value]
        elif getattr(value, "quoted", isinstance(value, str)) and re.fullmatch("[01]{2,}", value):
            fields[key] = str(value)
            if re.fullmatch("1[01]{1,2}", value):
                unclear.append(key)
        elif isinstance(value, str) and re.fullmatch("0[01]{3,}", value):
            raise ValueError(f'{key} = {value} could be a count or bits: write {int(value)} for a '
                             f'count, or "{value}" for bits')
        elif value is not None:
            fields[key] = to_integer(key, value)

    def fits(reading: dict[str, Any]) -> bool:
        try:
            check_user(carrier, User("trial", resource, reading))
        except ValueError:
            return False
        return True

    counts = {**fields, **{key: int(fields[key]) for key in unclear}}
    if not unclear or not fits(counts):
        return fields
    if fits(fields):
        key = unclear[0]
        raise ValueError(f'{key} = "{fields[key]}" could be a count or bits: write {counts[key]} '
                         f'for a count, or [{", ".join(fields[key])}] for bits')
    return counts
