"""What the operator sets, in the environment or in `.env`."""

import re
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    HttpUrl,
    SecretStr,
    ValidationError,
    model_validator,
)
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

_PREFIX = "TRIADBOT_"


class SettingsError(Exception):
    """The message names the setting and the cause, and never quotes the value."""


def _check_token(token: SecretStr) -> SecretStr:
    text = token.get_secret_value().strip()
    if not re.fullmatch(r"[0-9]+:[\w-]+", text, re.ASCII):
        raise ValueError("this is not a bot token, which looks like 123456:ABC-def")
    return SecretStr(text)


def _expand_home(path: Path) -> Path:
    try:
        return path.expanduser()
    except RuntimeError:
        raise ValueError("its ~ names a home folder that does not exist") from None


def _split_groups(value: object) -> object:
    if not isinstance(value, str):
        return value
    ids = re.findall(r"[^\s,;\[\](){}'\"]+", re.sub(r"[\u2010-\u2015\u2212]", "-", value))
    if not ids:
        raise ValueError("it names no group; leave it empty to serve every group")
    for place, text in enumerate(ids, start=1):
        if not re.fullmatch(r"-[1-9][0-9]{0,17}", text):
            raise ValueError(
                f"item {place} is not a group's id, which is a negative number like -1001234567890"
            )
    return ids


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix=_PREFIX,
        env_file=".env",
        env_file_encoding="utf-8-sig",
        env_ignore_empty=True,
        extra="ignore",
        str_strip_whitespace=True,
    )

    token: Annotated[SecretStr, AfterValidator(_check_token)] | None = None
    db: Annotated[Path, AfterValidator(_expand_home)] = Path("triadbot.db")
    groups: Annotated[frozenset[int] | None, NoDecode, BeforeValidator(_split_groups)] = None
    """The chat ids of the groups to serve. `None` serves all."""
    api_url: HttpUrl = HttpUrl("https://api.telegram.org")
    pacing: bool = True
    retention_days: float = Field(30, ge=0, allow_inf_nan=False)
    host: str = "127.0.0.1"
    port: int | None = Field(None, ge=1, le=65_535)
    webhook_url: HttpUrl | None = None
    log_level: Annotated[
        Literal["DEBUG", "INFO", "WARNING", "ERROR"], BeforeValidator(str.upper)
    ] = "INFO"

    @classmethod
    def for_local_server(cls, token: str, api_url: str, db: Path) -> "Settings":
        """Defaults that owe nothing to the environment, which may name a real bot's database."""
        return cls.model_construct(
            token=SecretStr(token), api_url=HttpUrl(api_url), db=db, pacing=False
        )

    @model_validator(mode="after")
    def _webhook_needs_a_port(self) -> Self:
        if self.webhook_url and self.port is None:
            raise ValueError(f"{_PREFIX}WEBHOOK_URL needs {_PREFIX}PORT, the port to listen on")
        return self


def load_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        first = error.errors()[0]
        name = f"{_PREFIX}{first['loc'][0]}: ".upper() if first["loc"] else ""
        raise SettingsError(name + first["msg"].removeprefix("Value error, ")) from None
    except UnicodeDecodeError:
        raise SettingsError(".env is not UTF-8 text; save it as UTF-8") from None
    except OSError as error:
        raise SettingsError(f"cannot read .env: {error.strerror}") from None
