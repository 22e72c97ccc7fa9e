"""Describe the public surface of the ROMVOX that is installed, and say what it lacks of a recorded one.

To record a new release, run this file with that release's Python, from outside the checkout.
"""

import argparse
import contextlib
import dataclasses
import importlib
import inspect
import json
import os
import re
import subprocess
import sys
import tempfile
import urllib.error
import urllib.request
from pathlib import Path
from unittest import mock

from romvox.cli import main

HERE = Path(__file__).parent
STORED = HERE / "stored"
PACKAGES = ("romvox", "romvox_builder", "romvox_builder.shift", "romvox_inventory")
IMPORTED_BY_THE_DOCS = (
    "romvox.cli:main",
    "romvox.formant.quality:VoiceQuality",
    "romvox.text.orthography:Orthography",
    "romvox.text.orthography:words",
    "romvox.text.ro.pronounce:explain",
    "romvox.text.rules:RuleSet",
    "romvox.text.syllables:split_stress",
    "romvox.text.syllables:syllable_starts",
    "romvox.text.word:Pronunciation",
    "romvox.text.word:Sentence",
)
SPEECH = {"text": 'Da, <mark name="m"/>nu.', "markup": "ssml"}
COMMAND = [sys.executable, "-m", "romvox"]


def recorded():
    return json.loads((HERE / "surface-1.json").read_text("utf-8"))


# Python


def _default(value):
    plain = value is None or isinstance(value, bool | int | float | str | tuple)
    return repr(value) if plain else "an object"


def _parameters(function):
    return [
        {"name": parameter.name, "kind": parameter.kind.name.lower()}
        | ({} if parameter.default is parameter.empty else {"default": _default(parameter.default)})
        for parameter in inspect.signature(function).parameters.values()
        if parameter.name != "self"
    ]


def describe(value):
    if inspect.isroutine(value):
        return {"parameters": _parameters(value)}
    if not inspect.isclass(value):
        return {"type": type(value).__name__}
    if issubclass(value, BaseException):
        return {"bases": [base.__name__ for base in value.__mro__[1:-1]]}
    fields = list(getattr(value, "_fields", ()))
    if dataclasses.is_dataclass(value):
        fields = [field.name for field in dataclasses.fields(value)]
    names = [name for name in dir(value) if name[0] != "_" or name in ("__len__", "__iter__")]
    members = {name: getattr(value, name) for name in names if name not in fields}
    methods = {name: m for name, m in members.items() if inspect.isfunction(m) or inspect.ismethod(m)}
    return {
        "parameters": _parameters(value),
        "fields": fields,
        "frozen": dataclasses.is_dataclass(value) and value.__dataclass_params__.frozen,
        "abstract": sorted(getattr(value, "__abstractmethods__", ())),
        "methods": {name: _parameters(method) for name, method in methods.items()},
        "attributes": [name for name in members if name not in methods and not hasattr(tuple, name)],
    }


def imported(name):
    module, _, attribute = name.partition(":")
    return getattr(importlib.import_module(module), attribute)


def returned_classes():
    """Return the classes that have no public name, by how a program comes to hold one."""
    voice = imported("romvox_inventory:read_voice")(HERE.parent / "inventory" / "format-1.h5")
    firing = imported("romvox.text.ro.pronounce:explain")("examen")[0]
    return {
        "Voice.units": type(voice.units),
        "Voice.speech": type(voice.speech),
        "Voice.speech.responses": type(voice.speech.responses),
        "explain()[0]": type(firing),
        "explain()[0].rule": type(firing.rule),
        "Sentence[0]": imported("romvox.text.word:Sentence").__args__[0],
    }


def _parameter_breaks(where, old, new):
    places = {parameter["name"]: place for place, parameter in enumerate(new)}
    for place, was in enumerate(old):
        name, kind = was["name"], was["kind"]
        if kind.startswith("var_"):
            if kind not in [parameter["kind"] for parameter in new]:
                yield f"{where}: *{name} is gone"
        elif name not in places:
            yield f"{where}: {name} is gone"
        else:
            now = new[places[name]]
            if now["kind"] not in (kind, "positional_or_keyword"):
                yield f"{where}: {name} is now {now['kind']}"
            if kind != "keyword_only" and places[name] != place:
                yield f"{where}: {name} has moved"
            if "default" in was and was["default"] != now.get("default"):
                yield f"{where}: the default of {name} is no longer {was['default']}"
    known = {parameter["name"] for parameter in old}
    for now in new:
        if now["name"] not in known and "default" not in now and not now["kind"].startswith("var_"):
            yield f"{where}: the new parameter {now['name']} is required"


def python_breaks(old, new):
    if old.keys() - new.keys() or old.get("type") != new.get("type"):
        yield "it is now another kind of thing"
        return
    yield from _parameter_breaks("call", old.get("parameters", []), new.get("parameters", []))
    for key in ("bases", "attributes"):
        kept = [*new.get(key, ()), *new.get("fields", ())]
        yield from (f"{key}: {name} is gone" for name in old.get(key, ()) if name not in kept)
    if "fields" not in old:
        return
    if new["fields"][: len(old["fields"])] != old["fields"]:
        yield f"the fields no longer start with {old['fields']}"
    if (old["frozen"] and not new["frozen"]) or (old["fields"] and new["frozen"] and not old["frozen"]):
        yield "it has been frozen or thawed"
    yield from (f"{name} is newly abstract" for name in new["abstract"] if name not in old["abstract"])
    for name, parameters in old["methods"].items():
        if name in new["methods"]:
            yield from _parameter_breaks(name, parameters, new["methods"][name])
        else:
            yield f"the method {name} is gone"


# The command line


class _Built(BaseException):
    pass


def _subcommands(parser):
    groups = [action for action in parser._actions if action.nargs == argparse.PARSER]
    return {name: inner for group in groups for name, inner in group.choices.items()}


def parser_of(words):
    """Return the parser that `main` builds for a command, such as ["klatt", "render"]."""

    def intercept(parser, *_, **__):
        raise _Built(parser)

    with mock.patch.object(argparse.ArgumentParser, "parse_known_args", intercept):
        try:
            main([*words, "--help"])
        except _Built as built:
            (parser,) = built.args
    for word in words:
        parser = _subcommands(parser)[word]
    return parser


def _argument(action):
    extras = {
        "required": action.required and bool(action.option_strings),
        "repeats": isinstance(action, argparse._AppendAction),
        "choices": [str(choice) for choice in action.choices or ()],
    }
    values = "1" if action.nargs is None else str(action.nargs)
    return {"values": values} | {key: value for key, value in extras.items() if value}


def describe_command(words):
    parser = parser_of(words)
    actions = [action for action in parser._actions if action.nargs != argparse.PARSER]
    return {
        "actions": list(_subcommands(parser)),
        "positionals": [
            {"name": a.metavar or a.dest} | _argument(a) for a in actions if not a.option_strings
        ],
        "flags": {flag: _argument(action) for action in actions for flag in action.option_strings},
    }


_WIDER = {"1": ("?", "+", "*"), "?": ("*",), "+": ("*",)}


def _argument_breaks(name, was, now):
    # A flag that took more values than before would swallow the positionals after it.
    wider = () if name[0] == "-" else _WIDER.get(was["values"], ())
    if now["values"] not in (was["values"], *wider):
        yield f"{name} takes {now['values']} values, not {was['values']}"
    if now.get("required") and not was.get("required"):
        yield f"{name} is now required"
    if was.get("repeats") and not now.get("repeats"):
        yield f"{name} no longer repeats"
    if "choices" in now and not ("choices" in was and set(was["choices"]) <= set(now["choices"])):
        yield f"{name} takes only {now['choices']}, not {was.get('choices', 'any value')}"


def command_breaks(old, new):
    yield from (f"{name} is gone" for name in old["actions"] if name not in new["actions"])
    for flag, was in old["flags"].items():
        if flag in new["flags"]:
            yield from _argument_breaks(flag, was, new["flags"][flag])
        else:
            yield f"{flag} is gone"
    for flag, now in new["flags"].items():
        if flag not in old["flags"] and now.get("required"):
            yield f"the new flag {flag} is required"
    for was, now in zip(old["positionals"], new["positionals"], strict=False):
        yield from _argument_breaks(was["name"], was, now)
    yield from (f"{was['name']} is gone" for was in old["positionals"][len(new["positionals"]) :])
    for now in new["positionals"][len(old["positionals"]) :]:
        if now["values"] not in ("?", "*"):
            yield f"the new positional {now['name']} is required"


def _commands(words=()):
    found = {" ".join(["romvox", *words]): (own := describe_command(words))}
    for action in own["actions"]:
        found |= _commands([*words, action])
    return found


# JSON and HTTP


def keys_of(value, path=""):
    """Return the path and type of everything in a JSON value, such as "words[].text: str"."""
    if isinstance(value, dict):
        return set().union(*(keys_of(inner, f"{path}.{key}".lstrip(".")) for key, inner in value.items()))
    if isinstance(value, list):
        return {f"{path}: list"}.union(*(keys_of(inner, f"{path}[]") for inner in value))
    kind = {int: "number", float: "number", type(None): "null"}.get(type(value), type(value).__name__)
    return {f"{path}: {kind}"}


@contextlib.contextmanager
def serving(home, *flags):
    """Run `romvox serve` on a free port of loopback, and yield its address."""
    folders = {f"XDG_{kind}_HOME": str(home / kind.lower()) for kind in ("CONFIG", "DATA", "CACHE")}
    command = [*COMMAND, "serve", "--port", "0", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=os.environ | folders) as server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline())[0]
        finally:
            server.kill()


def fetch(url, body=None):
    """Return the status, headers and body. With a `body` it is a POST, typed as by `curl -d`."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        answer = opener.open(url, None if body is None else json.dumps(body).encode(), timeout=60)
    except urllib.error.HTTPError as error:
        answer = error
    with answer:
        return answer.status, answer.headers, answer.read()


def describe_routes(address):
    schema = json.loads(fetch(f"{address}/openapi.json")[2])
    routes = {}
    for path, methods in schema["paths"].items():
        for method, operation in methods.items():
            content = operation.get("requestBody", {}).get("content", {})
            body = content.get("application/json", {}).get("schema", {})
            if "$ref" in body:
                body = schema["components"]["schemas"][body["$ref"].rpartition("/")[2]]
            routes[f"{method.upper()} {path}"] = {
                name: {"required": name in body.get("required", ())}
                | {key: field[key] for key in ("default", "enum", "minimum", "maximum") if key in field}
                for name, field in body.get("properties", {}).items()
            }
    return routes


def route_breaks(old, new):
    for name, was in old.items():
        if (now := new.get(name)) is None:
            yield f"{name} is gone"
            continue
        if "default" in was and now.get("default") != was["default"]:
            yield f"the default of {name} is no longer {was['default']}"
        if "enum" in now and not set(was.get("enum", ())) <= set(now["enum"]):
            yield f"{name} has lost a choice"
        for key, sign in (("minimum", 1), ("maximum", -1)):
            if key in was and key in now and sign * now[key] > sign * was[key]:
                yield f"{name} has a narrower range"
    for name, now in new.items():
        if now["required"] and not old.get(name, {}).get("required"):
            yield f"{name} is now required"


def _answers(address):
    edited = {"speech": {"text": "Da."}, "edits": {"2": {"duration_s": 0.2, "pitch": 1.1}}, "phone": 2}
    for path, body in (
        ("/health", None),
        ("/voices", None),
        ("/timings", SPEECH),
        ("/synthesize", {}),
        ("/v1/audio/speech", {}),
        ("/inspector/options", None),
        ("/inspector/take", edited),
        ("/inspector/phone", edited),
        ("/inspector/phone", {"speech": {"text": "Da.", "engine": "klatt"}, "phone": 2}),
    ):
        status, _, answer = fetch(address + path, body)
        yield {"path": path, "body": body, "status": status, "keys": sorted(keys_of(json.loads(answer)))}


def documents(run, folder):
    """Return the JSON that commands write. `run` takes a command's words and returns its output."""
    run("say", "--ssml", SPEECH["text"], "-o", folder / "a.wav", "--timings", folder / "a.json")
    (folder / "rows.txt").write_text("bun|Da 😀.\ngol|\n", "utf-8")
    run("batch", folder / "rows.txt", "-o", folder / "out", "--engine", "klatt", "--jobs", "1")
    return {
        "romvox voices --json": json.loads(run("voices", "--json")),
        "timings": json.loads((folder / "a.json").read_bytes()),
        "batch manifest": json.loads((folder / "out" / "manifest.json").read_bytes()),
    }


def _record(folder):
    def run(*words):
        return subprocess.run([*COMMAND, *words], stdout=subprocess.PIPE).stdout

    exported = {package: list(imported(f"{package}:__all__")) for package in PACKAGES}
    names = [f"{package}:{name}" for package in PACKAGES for name in exported[package]]
    with serving(folder) as address:
        http = {"routes": describe_routes(address), "answers": list(_answers(address))}
    return {
        "release": imported("romvox:__version__"),
        "__all__": exported,
        "names": {name: describe(imported(name)) for name in (*names, *IMPORTED_BY_THE_DOCS)},
        "returned": {name: describe(kind) for name, kind in returned_classes().items()},
        "commands": _commands(),
        **http,
        "documents": {name: sorted(keys_of(value)) for name, value in documents(run, folder).items()},
    }


def _readable(value, indent=""):
    line, inner = json.dumps(value, ensure_ascii=False), indent + " "
    if len(line) <= 110 or not isinstance(value, dict | list):
        return line
    if isinstance(value, list):
        return "[\n" + ",\n".join(inner + _readable(item, inner) for item in value) + f"\n{indent}]"
    rows = (f"{inner}{json.dumps(key)}: {_readable(item, inner)}" for key, item in value.items())
    return "{\n" + ",\n".join(rows) + f"\n{indent}}}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        print(_readable(_record(Path(temporary))))
