"""The words by which headers are recognised: English, German, Spanish, French, SAP, Maximo."""

import re
import unicodedata
from functools import lru_cache

from relcore.records.units import UNIT_NAMED

# For each role, telling words and then weaker ones. "_" joins the words of a phrase.
_HEADERS = {
    "asset": (
        "asset assetnum equipment equnr equi machine system unit tag turbine vehicle engine truck elevator pump node "
        "serial functional_location func_loc floc tplnr anlage maschine technischer_platz gerat fahrzeug "
        "equipo activo maquina ubicacion_tecnica unidad equipement",
        "location id item position device valve meter standort ubicacion",
    ),
    "date": (
        "failure_date fail_date faildate failed malfunction_start malfunct_start ausvn out_of_service event_date "
        "occurred ausfalldatum storungsbeginn ausfallbeginn fecha_falla fecha_fallo fecha_averia",
        "date datetime timestamp time start started begin from when reported reportdate actstart qmdat gstrp erdat "
        "datum zeitpunkt beginn von fecha inicio debut",
    ),
    "age": (
        "time age life lifetime ttf tbf gap interarrival reading odometer hour_meter stop exit zeit alter laufzeit "
        "lebensdauer zahlerstand tiempo edad vida horometro temps",
        "t x",
    ),
    "time_of_day": ("time clock auztv uhrzeit zeit hora heure", "from start von beginn desde inicio"),
    "event": (
        "event record type worktype work_type order_type pm_type auart qmart ereignis auftragsart meldungsart art "
        "typ evento tipo registro censored cens censor censoring suspended failed zensiert censurado",
        "status state flag estado zustand",
    ),
    "mode": (
        "mode failure_mode failure_code failurecode problemcode fecod damage fault failure failure_type ausfallart "
        "fehlerart fehler schadensbild modo falla fallo averia defaillance",
        "cause reason component problem ursache grund bauteil komponente causa motivo componente",
    ),
    "description": (
        "description shorttext short_text text remarks ktext qmtxt beschreibung kurztext bemerkung descripcion texto",
        "comment comments notes note observaciones kommentar",
    ),
    "finish": (
        "finish finished actfinish end ended completed completion closed restored back_in_service returned ausbs "
        "gltrp storungsende ausfallende ende enddatum bis fin cierre",
        "to until",
    ),
    "duration": (
        "duration downtime repair ttr outage auszt dauer ausfallzeit reparaturzeit "
        "stillstand duracion reparacion duree",
        "",
    ),
    "installed": (
        "installed installation install installdate commissioned commissioning in_service_date in_service_since "
        "inbdt inbetriebnahme einbau eingebaut installationsdatum instalacion instalado puesta_marcha",
        "",
    ),
    "start": ("records_start watch_start start_watch observation_start observed_from watched_from entry", ""),
    "end": ("freeze records_end watch_end end_watch observation_end observed_until watched_until", ""),
    "register_start": ("start from begin since entry beginn von inicio desde", ""),
    "register_end": (
        "end until exit freeze retired retirement removed removal decommissioned scrapped disposal disposed sold "
        "out_service stop ende bis stillgelegt stilllegung ausbau verschrottet fin hasta baja",
        "",
    ),
    "removed": ("removed removal replaced scrapped ausbau ausgebaut retirado retiro desmontaje", ""),
    "quantity": ("freq frequency quantity qty count number_in_state anzahl cantidad", ""),
    "source": ("source quelle fuente", "site plant station"),
    "component": ("component komponente bauteil componente", ""),
    "failures": ("failures number_failures failure_count ausfalle fallas fallos averias", "events count anzahl"),
    "exposure": ("exposure operating observed service betriebszeit exposicion operacion", "time zeit tiempo"),
    "lifetime": ("life lifetime ttf time_to_failure lebensdauer vida", ""),
    "gap": (
        "gap gaps tbf between interarrival since_failure since_last_failure since_previous since_last_breakdown "
        "since_last_repair zwischen seit_letztem_ausfall entre desde_ultima_falla",
        "",
    ),
    "breakdown": ("breakdown msaus ausfall", ""),
    "order_type": (
        "worktype work_type order_type pm_type notification_type auart qmart auftragsart meldungsart tipo_orden",
        "",
    ),
    "order": ("order work_order wo wonum aufnr auftrag orden", ""),
    "status": ("status state sttxt estado zustand", ""),
    "deleted": ("deletion deleted cancelled canceled loekz loevm loschvormerkung storniert", ""),
    "site": ("site plant werk werks swerk planta", ""),
    "items": ("units items population stuck unidades", ""),
    "per": ("per rate pro por tasa", ""),
    "cumulative": ("cumulative cumulated cum total aggregated kumuliert gesamt acumulado acumuladas", ""),
    "censored": ("censored cens censor censoring suspended open zensiert offen censurado abierto", ""),
    "planned": ("estimated planned scheduled target targ sched due expected geplant soll prevista estimada", ""),
    "attribute": ("type class model group kind description text count typ art tipo clase modelo descripcion", ""),
}
_FILLER = {"id", "no", "nr", "num", "number", "nummer", "numero", "name", "code", "column"}
_FILLER |= {"of", "the", "de", "del", "la", "in"}


@lru_cache(4096)
def words_of(text: str) -> tuple[str, ...]:
    """Lower-case words without accents. A capital within a word starts a new one."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|(?<=[A-Za-z])(?=\d)", " ", plain)
    return tuple(re.findall(r"[a-z]+|\d+", spaced.lower()))


def header_score(header: str, role: str) -> float:
    """2 for a telling word, 1 for a weaker one, and a half more where the header says nothing else."""
    words = [word for word in words_of(header) if word not in _FILLER] or list(words_of(header))
    joined = "_".join(words)
    bare = "".join(word for word in words if word not in UNIT_NAMED and word not in ("date", "datum", "fecha"))
    for strength, phrases in zip((2, 1), _HEADERS[role], strict=True):
        scores = []
        for phrase in phrases.split():
            tight = "".join(word for word in phrase.split("_") if word not in _FILLER) or phrase
            exact = tight in (bare, "".join(words), "".join(words).removesuffix("id"))
            if (
                exact
                or f"_{phrase}_" in f"_{joined}_"
                or (len(tight) > 4 and tight in "".join(words) and len(words) == 1)
            ):
                scores.append(strength + 0.5 * exact)
        if scores:
            return max(scores)
    return 0
