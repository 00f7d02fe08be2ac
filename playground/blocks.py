"""A message's text as the page shows it: cut into runs of one style, with nothing to parse."""

from itertools import pairwise

from playground.api.chats import Json, Message
from playground.api.markup import Entity


def blocks_of(message: Message) -> list[Json]:
    edges = {0, len(message.text), *(at for e in message.entities for at in (e.start, e.end))}
    quote_ends = {entity.end for entity in message.entities if entity.type == "blockquote"}
    blocks: list[Json] = []
    for start, end in pairwise(sorted(edges)):
        styles = {e.type: e for e in message.entities if e.start <= start < e.end}
        quote = styles.pop("blockquote", None)
        if not blocks or blocks[-1]["quote"] != bool(quote) or (quote and quote.start == start):
            blocks.append({"quote": bool(quote), "runs": []})
        time, link = styles.get("date_time"), styles.get("text_link") or styles.get("url")
        text = message.text[start:end]
        if start in quote_ends and not quote:
            text = text.removeprefix("\n")  # The end of a block is a line break already.
        run = {"text": text, "styles": list(styles), "unix": time and time.unix}
        blocks[-1]["runs"].append(run | {"url": link and _address(link, message.text)})
    return blocks


def _address(link: Entity, text: str) -> str | None:
    """Only a web address opens: any other kind could run a script in the page."""
    address = link.url or text[link.start : link.end]
    if address.lower().startswith(("http://", "https://")):
        return address
    return None if ":" in address.partition("/")[0] else f"http://{address}"
