"""The review that the page is open on. Its files are the only state: they are read again whenever one is saved."""

import threading
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from escgoal import files
from escgoal.api.keeping import ReviewText, content_of, replace_unchanged, require_sound_keys
from escgoal.api.page.undoing import undone
from escgoal.data.cells.opening import Grids
from escgoal.data.folder.editions import AsBuilt
from escgoal.data.load import Loaded
from escgoal.problems import InputError
from escgoal.reports.check import review_file
from escgoal.reports.check.changes import as_built, changes
from escgoal.reports.check.review_file import without_questions
from escgoal.reports.page.state import State
from escgoal.reports.preview.watching import Watcher
from escgoal.spec.review_file import is_about_inputs, lists_inputs
from escgoal.spec.settings import DEFAULT_NAME, SettingsFile
from escgoal.spec.toml import readable_toml, validated

_NO_CELLS = (".toml", ".md")
_NOTHING_CHANGED = "No count, goal or finding is different."


@dataclass(frozen=True)
class Change:
    """The new `text` of escgoal.toml, and that of any files of `prose`. `words` name it, as in "the role of B".

    One that `goes_on` from the last of the same words, as typing does, is undone with it.
    """

    words: str
    text: str
    prose: Mapping[Path, str] = field(default_factory=dict)
    goes_on: bool = False


@dataclass(frozen=True)
class _Saved:
    """Each file's text before a change, and after it."""

    words: str
    texts: dict[Path, tuple[str, str]]


class Workspace:
    def __init__(self, folder: Path) -> None:
        self.file, self._lock = folder / DEFAULT_NAME, threading.RLock()
        self._watcher, self._grids = Watcher(), Grids()
        self._history: list[_Saved] = []
        self._state: State | None = None
        self._content: bytes | None = None
        self._last_read_whole: AsBuilt | None = None

    @property
    def state(self) -> State:
        with self._lock:
            changed = self._watcher.settled_changes()
            if changed or not self._state:
                has_new_cells = any(path.suffix.casefold() not in _NO_CELLS for path in changed)
                self._grids = Grids() if has_new_cells else self._grids
                self._keep(self._from_disk(), has_new_cells=has_new_cells)
            assert self._state
            return self._state

    @property
    def last_change(self) -> str | None:
        return self._history[-1].words if self._history else None

    def try_choices(self) -> None:
        """This takes many readings, so it follows a change, and is given up at the next."""
        state = self._state
        if state and state.text and state.loaded.problems and not state.has_tried_choices:
            loaded = ReviewText(self.file, state.text, self._grids).read(goes_on_trying=lambda: self._state is state)
            with self._lock:
                if self._state is state:
                    self._state = replace(state, loaded=loaded, has_tried_choices=True, serial=f"{state.serial}-tried")

    def change(self, make: Callable[[State, ReviewText], Change]) -> None:
        """`make` is given the review as it is on disk now, so that no edit from elsewhere is written over."""
        with self._lock:
            state = self._editable()
            with files.announced(self._watcher.reading):
                change = make(state, ReviewText(self.file, state.text or "", self._grids))
            saved = self._save(change)
            if change.goes_on and self._history and self._continues(self._history[-1], change.words, saved):
                earlier = self._history.pop().texts
                saved = earlier | {path: (earlier.get(path, texts)[0], texts[1]) for path, texts in saved.items()}
            self._history += [_Saved(change.words, saved)] if saved else []

    @staticmethod
    def _continues(last: _Saved, words: str, saved: dict[Path, tuple[str, str]]) -> bool:
        return last.words == words and all(
            last.texts.get(path, ("", None))[1] == old for path, (old, _) in saved.items()
        )

    def undo(self) -> None:
        with self._lock:
            state = self._editable()
            if not self._history:
                raise InputError("There is nothing to undo.")
            last, texts = self._history.pop(), dict[Path, str]()
            for path, (before, after) in last.texts.items():
                now = without_questions(state.text or "") if path == self.file else _text_of(path)
                if (text := undone(before, after, now)) is None or (path == self.file and not _is_toml(text)):
                    raise InputError(f"{path} has been edited there since, so {last.words} is left as it is.")
                texts[path] = text
            self._save(Change(last.words, texts.pop(self.file, state.text or ""), texts), is_trusted=True)

    def _editable(self) -> State:
        if (state := self.state).text is None:
            raise InputError(*state.loaded.problems, "Mend that in a text editor first.")
        return state

    def _save(self, change: Change, *, is_trusted: bool = False) -> dict[Path, tuple[str, str]]:
        """Returns the texts that differ, before and after. A key that is at fault is refused."""
        assert self._state
        before, state = self._state, self._read(change.text)
        if inputs := state.loaded.inputs:
            found = review_file.with_answers(change.text, inputs, {})
            state = state if found == change.text else self._read(found)
        if not is_trusted and lists_inputs(state.raw):
            require_sound_keys(before.loaded, state.loaded)
        text = without_questions(state.text or "")
        texts = {path: (_text_of(path), new) for path, new in change.prose.items()}
        prose = {path: (content_of(path), new) for path, new in change.prose.items()}
        replace_unchanged(prose | {self.file: (self._content, text)})
        for path in (self.file, *prose):
            self._watcher.written(path)
        self._content = content_of(self.file)
        self._keep(replace(state, text=text), has_new_cells=False)
        texts[self.file] = (without_questions(before.text or ""), text)
        return {path: (old, new) for path, (old, new) in texts.items() if old != new}

    def _from_disk(self) -> State:
        self._watcher.reading(self.file)
        try:
            self._content = content_of(self.file)
            return self._read(review_file.START if self._content is None else readable_toml(self.file))
        except InputError as error:
            return State(self.file, None, Loaded(problems=list(error.problems)), SettingsFile())

    def _read(self, text: str) -> State:
        raw = tomllib.loads(text)
        settings = validated(SettingsFile, {k: v for k, v in raw.items() if not is_about_inputs(k)}, self.file)
        for name in settings.prose.passages.values():
            self._watcher.reading(files.beside(self.file.parent, name))
        with files.announced(self._watcher.reading):
            loaded = ReviewText(self.file, text, self._grids).read() if lists_inputs(raw) else Loaded()
        return State(self.file, text, loaded, settings)

    def _keep(self, state: State, *, has_new_cells: bool) -> None:
        """A workbook that was saved with a fault is set against the last that had none, once it is mended."""
        now = as_built(state.update) if state.update else None
        if has_new_cells and now and self._last_read_whole and not state.questions:
            state = replace(state, changes=changes(self._last_read_whole, now) or [_NOTHING_CHANGED])
        self._last_read_whole = self._last_read_whole if has_new_cells and state.questions else now
        self._state = state


def _text_of(path: Path) -> str:
    return files.read_text(path) if path.exists() else ""


def _is_toml(text: str) -> bool:
    try:
        tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        return False
    return True
