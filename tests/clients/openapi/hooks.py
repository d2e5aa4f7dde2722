"""Steers schemathesis to rows that exist. A random id is a 404, which would leave most answers unchecked."""

from __future__ import annotations

import os
import zlib
from typing import Any

import schemathesis

# Each type has the samples 1 to 3. There is no tag 4 at first.
SAMPLES: int = 4


def existing(value: Any) -> Any:
    """Maps a well-formed id to a small one. Anything else stays, to be refused."""
    is_id: bool = isinstance(value, str) and value.isascii() and value.removeprefix("-").isdigit()
    return str(1 + zlib.crc32(value.encode()) % SAMPLES) if is_id else value


def relink(value: Any, in_links: bool = False) -> Any:
    if isinstance(value, dict):
        return {name: relink(item, in_links or name in ("id", "links")) for name, item in value.items()}
    if isinstance(value, list):
        return [relink(item, in_links) for item in value]
    return existing(value) if in_links else value


@schemathesis.hook
def before_call(context: schemathesis.HookContext, case: schemathesis.Case, kwargs: dict[str, Any]) -> None:
    if isinstance(case.body, dict):
        case.body = relink(case.body)
    if "id" not in case.path_parameters:
        return
    target: Any = existing(case.path_parameters["id"])
    if case.path.endswith("}"):
        if case.method == "DELETE" and target in [str(sample + 1) for sample in range(SAMPLES)]:
            target = str(int(target) + SAMPLES)
        for resource in case.body.values() if isinstance(case.body, dict) else ():
            if isinstance(resource, dict) and isinstance(resource.get("id"), str):
                resource["id"] = target
    case.path_parameters["id"] = target


@schemathesis.hook
def after_call(context: schemathesis.HookContext, case: schemathesis.Case, response: schemathesis.Response) -> None:
    with open(os.environ["ANSWERS"], "a", encoding="utf-8") as answers:
        answers.write(f"{response.status_code} {case.method} {case.path}\n")
