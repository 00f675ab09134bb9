"""Shorthand for declaring tables, so that no column goes without its comment."""

from typing import Any

from sqlalchemy import CheckConstraint, Column, DateTime, ForeignKey, Identity, Integer, MetaData, Table, func

from store.migrate import SCHEMA

metadata = MetaData(
    schema=SCHEMA,
    naming_convention={
        "pk": "%(table_name)s_pkey",
        "fk": "%(table_name)s_%(column_0_name)s_fkey",
        "uq": "%(table_name)s_%(column_0_N_name)s_key",
    },
)


def table(name: str, comment: str, *parts: Any) -> Table:
    return Table(name, metadata, *parts, comment=comment)


def required(name: str, kind: Any, comment: str, **options: Any) -> Column[Any]:
    return Column(name, kind, nullable=False, comment=comment, **options)


def optional(name: str, kind: Any, comment: str, **options: Any) -> Column[Any]:
    return Column(name, kind, comment=comment, **options)


def key(name: str, kind: Any, comment: str, **options: Any) -> Column[Any]:
    return Column(name, kind, primary_key=True, autoincrement=False, comment=comment, **options)


def serial(name: str, comment: str) -> Column[Any]:
    return Column(name, Integer, Identity(), primary_key=True, comment=comment)


def link(name: str, target: str, comment: str, *, ondelete: str | None = None, **options: Any) -> Column[Any]:
    options = {"nullable": False, "autoincrement": False} | options
    return Column(name, Integer, ForeignKey(target, ondelete=ondelete), comment=comment, **options)


def timestamp(name: str, comment: str) -> Column[Any]:
    return required(name, DateTime(timezone=True), comment, server_default=func.now())


def rule(name: str, condition: str) -> CheckConstraint:
    return CheckConstraint(condition, name=name)
