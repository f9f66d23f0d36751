"""The process that does the mathematics of a batch: a request a line in, an answer a line out."""

from __future__ import annotations

import json
import os
import sys
import threading
from queue import SimpleQueue
from typing import Any

from ..curves.curve import Curve
from ..curves.modular_shortcuts import modular
from ..curves.shortcuts import reconstruct
from ..errors import InputError, ReconError, Stopped, error_entries, naming_flags
from ..lifeline import end_with_parent
from ..modular_curves.names import from_entries
from ..reading.loading import read_text
from ..reading.options import Options, without_reading_flags
from ..reading.stored import expansions_json
from ..reading.stored.group_files import is_group, is_group_script, read_group
from ..results.document import write as result_document
from ..results.result import Result
from .jobs import object_in


@naming_flags()
def answer(text: str, options: dict[str, Any]) -> dict[str, Any]:
    options = dict(options)
    acts_on, on_model = options.pop("acts_on"), options.pop("on_model")
    try:
        document = object_in(text)
        if document is None and is_group_script(text):
            document = read_group(text)
        if document is None:
            result = reconstruct(read_text(text, Options()), **options)
        elif "equation" in document:  # it comes first, if the line also has the curve's group
            result = _from_equation(document, options)
        elif not is_group(document):
            result = reconstruct(expansions_json.read(document, Options()), **options)
        else:
            result = modular(from_entries(document, acts_on), **options, **on_model)
        return result_document(result)
    except ReconError as error:
        return {"error": without_reading_flags(str(error)), **error_entries(error)}
    except MemoryError:
        return {"error": str(Stopped()), "exit_code": Stopped.exit_code, "retry": True}
    except Exception as error:  # one curve must not stop a batch
        return {"error": f"internal error: {error!r}", "exit_code": 1, "retry": True}


def _from_equation(document: dict[str, Any], options: dict[str, Any]) -> Result:
    if not isinstance(text := document["equation"], str):
        raise InputError('the JSON of a plane curve has its "equation" as text')
    label = document.get("label", document.get("name"))
    # The line break keeps the text from being taken for the name of a file.
    curve = Curve.from_equation(
        text + "\n",
        field=document.get("field"),
        label=None if label is None else str(label),
        **options,
    )
    return curve.result("birational_map")


def serve() -> None:
    # C libraries may print, so the answers get a descriptor of their own.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    requests: SimpleQueue[str] = SimpleQueue()

    def listen() -> None:
        for line in sys.stdin:
            requests.put(line)
        os._exit(0)  # the batch is over or was killed: do not finish the curve at hand

    threading.Thread(target=listen, daemon=True).start()
    print("ready", file=answers, flush=True)
    while True:
        print(json.dumps(answer(*json.loads(requests.get()))), file=answers, flush=True)


if __name__ == "__main__":
    end_with_parent(int(sys.argv[1]))
    serve()
