"""Steers schemathesis to the shop's rows. A random UUID is a 404, which would leave most answers unchecked."""

from __future__ import annotations

import json
import zlib
from pathlib import Path
from typing import Any

import schemathesis

# The ids of each type. The test leaves this file where schemathesis runs.
SAMPLES: dict[str, list[str]] = json.loads(Path("samples.json").read_text())


def existing(resource_type: Any, generated: Any) -> Any:
    """Maps three ids in four to a sample's. The others stay, to be refused."""
    if not (isinstance(resource_type, str) and resource_type in SAMPLES and isinstance(generated, str)):
        return generated
    choice, ids = zlib.crc32(generated.encode(errors="replace")), SAMPLES[resource_type]
    return generated if choice % 4 == 3 else ids[choice // 4 % len(ids)]


def relink(value: Any) -> Any:
    if isinstance(value, list):
        return [relink(item) for item in value]
    if isinstance(value, dict):
        return {name: existing(value.get("type"), item) if name == "id" else relink(item) for name, item in value.items()}
    return value


@schemathesis.hook
def before_call(context: schemathesis.HookContext, case: schemathesis.Case, kwargs: dict[str, Any]) -> None:
    # An operation may remove what it names, and the samples must last.
    if isinstance(case.body, dict) and "atomic:operations" not in case.body:
        case.body = relink(case.body)

    is_resource = case.path.endswith("}")
    if "id" not in case.path_parameters or (is_resource and case.method == "DELETE"):
        return
    case.path_parameters["id"] = existing(case.path.split("/")[1], case.path_parameters["id"])

    resource = case.body.get("data") if isinstance(case.body, dict) else None
    if is_resource and isinstance(resource, dict) and isinstance(resource.get("id"), str):
        resource["id"] = case.path_parameters["id"]


@schemathesis.hook
def after_call(context: schemathesis.HookContext, case: schemathesis.Case, response: schemathesis.Response) -> None:
    with open("answers", "a", encoding="utf-8") as answers:
        answers.write(f"{response.status_code} {case.method} {case.path}\n")
