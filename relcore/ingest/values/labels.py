"""What the words in a column of record types or statuses say."""

from relcore.ingest.values.vocabulary import header_score, words_of

_FAILED = "failure failures failed fail breakdown ausfall ausgefallen storung falla fallo averia panne"
_MEANINGS = {
    "repair": f"{_FAILED} f repair repaired corrective cm em emergency event done closed complete completed finished "
    "reparatur correctivo correctif",
    "replacement": "replacement replaced corrective_replacement ersetzt austausch reemplazo sustitucion",
    "preventive": "pm preventive preventive_replacement planned_replacement preventive_maintenance overhaul renewal "
    "uberholung preventivo",
    "installation": "install installed installation commissioned einbau inbetriebnahme instalacion instalado",
    "start": "start begin entry start_watch watch_start beginn anfang inicio",
    "end": "end exit stop end_watch watch_end censored suspended suspension s c running survived working open "
    "retired still_running in_service in_use operating in_operation ende zensiert in_betrieb fin censurado suspendido "
    "en_servicio",
    "conditions": "conditions change_conditions condition_change",
    "ignore": "inspection cleaning maintenance lubrication calibration inspektion wartung reinigung inspeccion "
    "limpieza cancelled canceled storniert cancelado anulado",
    "sound": "ok active intact good unfailed not_failed no_failure no_fault no_fault_found nff kein_ausfall sin_falla",
}
_PLANNED = (
    "planned scheduled preventive preventative routine periodic capital upgrade upgrades rehabilitation improvements "
    "modifications inspection geplant geplante vorbeugende wartung inspektion preventivo programado inspeccion "
    "pdm predictive predictivo preventif mejora"
)
_CANCELLED = "canc cancelled canceled void deleted dlfl storniert lovm cancelado cancelada anulado anulada annule"
_NEGATIONS = {"not", "non", "un", "no", "nicht"}
_MEANING_OF = {word: meaning for meaning, words in _MEANINGS.items() for word in words.split()}
_FLAGS = dict.fromkeys(["1", "1_0", "true", "yes", "y", "x", "ja", "si", "wahr"], True) | dict.fromkeys(
    ["0", "0_0", "false", "no", "n", "nein", "falsch"], False
)


def meaning_of(label: str, header: str = "") -> str | None:
    """What a record type means, if it is a word that we know. The header tells which way round a flag is."""
    if is_flag(label):
        return "repair" if is_raised(label) != bool(header_score(header, "censored")) else "end"
    return "end" if says_sound(label) else _MEANING_OF.get(_key(label))


def says_failed(label: str) -> bool:
    return _key(label) in _FAILED.split()


def says_progress(label: str) -> bool:
    """Whether it is a stage of a work order."""
    return _key(label) in ("open", "closed", "close", "complete", "completed", "comp", "done", "finished")


def says_sound(label: str) -> bool:
    """Whether it says only that nothing failed. Like a lowered flag, that ends a life but need not end a log."""
    return _MEANING_OF.get(_key(label)) == "sound"


def says_cancelled(status: str) -> bool:
    words = set(words_of(status.lower()))
    return words == {"can"} or bool(words & set(_CANCELLED.split()) and not words & _NEGATIONS)


def sounds_planned(label: str) -> bool:
    words = set(words_of(label.lower()))
    coded = any(map(str.isdigit, words))  # In SAP, PM01 is any kind of plant maintenance.
    return bool(words & set(_PLANNED.split()) or ("pm" in words and not coded)) and not words & _NEGATIONS


def is_flag(label: str) -> bool:
    return _key(label) in _FLAGS and label[0].isalnum()


def is_raised(label: str) -> bool:
    return is_flag(label) and _FLAGS[_key(label)]


def _key(label: str) -> str:
    return "_".join(word for word in words_of(label.lower()) if word != "of")
