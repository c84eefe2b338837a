"""The keys of [prose], in a stock file and in the settings."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from escgoal.spec.keys import Keys, Names, SheetKeys, Text, one_or_many

DocumentName = Literal["memo", "brief memo", "full memo", "report", "review copy", "status", "concern"]
MemoPart = Literal["introduction", "discussion", "acknowledgments", "appendices"]


class Paragraph(Keys):
    """A generated paragraph, known by some words that it holds, and what is to become of it."""

    holding: Text
    text: str | None = None
    file: str | None = None
    drop: bool = False
    every: bool = False
    only: Annotated[list[DocumentName], BeforeValidator(one_or_many)] = Field(default=["memo", "report"])

    @model_validator(mode="after")
    def _one_fate(self) -> Self:
        if sum(map(bool, (self.text, self.file, self.drop))) != 1:
            raise ValueError("give one of text, file, or drop = true")
        return self


class TableFile(SheetKeys):
    file: str


def _as_table_files(value: Any) -> Any:
    return [entry if isinstance(entry, dict | TableFile) else {"file": entry} for entry in one_or_many(value)]


class ProseKeys(Keys):
    introduction: str | None = None
    study_area: str | None = None
    management_history: str | None = None
    discussion: str | None = None
    acknowledgments: str | None = None
    bibliography: str | None = None
    pictures: Names = Field(default_factory=list)
    tables: Annotated[list[TableFile], BeforeValidator(_as_table_files)] = Field(default_factory=list)
    paragraph: list[Paragraph] = Field(default_factory=list)

    @property
    def passages(self) -> dict[str, str]:
        """The Markdown file for each place in the document."""
        return {place: name for place, name in self if isinstance(name, str) and place != "bibliography"}


class StockProse(ProseKeys):
    rationale: str | None = None

    @model_validator(mode="after")
    def _not_for_status(self) -> Self:
        if any("status" in each.only for each in self.paragraph):
            raise ValueError("a status update has no paragraphs on one stock. Move this edit to the settings file")
        return self


class DocumentProse(ProseKeys):
    abstract: str | None = None
    methods: str | None = None
    results: str | None = None
    recommendations: str | None = None
    appendices: Names = Field(default_factory=list)
    in_memo: list[MemoPart] = Field(default=["introduction", "discussion", "acknowledgments"])
