"""Simulated descriptions with a known part, in the eight languages and in three that Relcore has no words for."""

import random

import pandas as pd

# The parts; then how a replacement is written, and how anything else is.
LANGUAGES = {
    "english": (
        "bearing,mechanical seal,impeller,coupling,air filter,oil filter,drive belt,gearbox",
        "Replace {},{} replaced,Changed out {} on pump P-101,{} failed - fitted new one",
        "Inspect {},{} noisy - adjusted,Repair leaking {},check {} asap",
    ),
    "german": (
        "Lager,Dichtung,Laufrad,Kupplung,Luftfilter,Keilriemen,Getriebe",
        "{} getauscht,{} defekt - ersetzt,Austausch {},{} an der Pumpe erneuert",
        "{} geprüft,{} laut - nachgestellt,Reparatur {}",
    ),
    "dutch": (
        "lager,afdichting,waaier,koppeling,luchtfilter,riem",
        "{} vervangen,{} kapot - vervangen,nieuwe {} gemonteerd",
        "{} gecontroleerd,{} lekt - gerepareerd",
    ),
    "french": (
        "roulement,garniture mécanique,roue,accouplement,filtre à air,courroie",
        "Remplacement du {},{} HS - changé,Changer {} de la pompe",
        "Contrôle {},Réparation fuite sur {}",
    ),
    "spanish": (
        "rodamiento,sello mecánico,impulsor,acople,filtro de aire,filtro de aceite,correa",
        "Cambio de {},Se reemplaza {} de la bomba,{} roto - cambiado",
        "Revisar {},Reparar fuga en {}",
    ),
    "portuguese": (
        "rolamento,selo mecânico,rotor,acoplamento,filtro de ar,filtro de óleo,correia",
        "Troca do {},Substituir {} da bomba,{} quebrado - trocado",
        "Verificar {},Sanar vazamento no {}",
    ),
    "italian": (
        "cuscinetto,tenuta meccanica,girante,giunto,filtro aria,cinghia",
        "Sostituzione {},Sostituito {} della pompa,{} rotto - cambiato",
        "Controllo {},Riparazione perdita su {}",
    ),
    "indonesian": (
        "bantalan,segel,kopling,saringan udara,sabuk,selang",
        "Ganti {},Penggantian {} pada pompa,{} rusak - diganti",
        "Periksa {},Perbaikan {} bocor",
    ),
    "finnish": (
        "laakeri,tiiviste,juoksupyörä,kytkin,ilmansuodatin,hihna,vaihteisto",
        "Vaihda {},{} vaihdettu,uusi {} asennettu",
        "Tarkista {},{} vuotaa,{} rikki,korjaa {}",
    ),
    "russian": (
        "подшипник,уплотнение,рабочее колесо,муфта,воздушный фильтр,ремень",
        "Замена {},заменить {} срочно",
        "Проверить {},{} шумит,ремонт {},{} течет",
    ),
    "turkish": (
        "rulman,salmastra,çark,kaplin,hava filtresi,kayış,redüktör",
        "{} değişti,{} değişimi",
        "{} arızası,{} kontrolü,{} tamiri",
    ),
}
UNKNOWN = ("finnish", "russian", "turkish")


def simulated(language, orders=400, *, slips=0.05, seed=0):
    """A row for each order, with its `description`, its true `part` and whether it was `replaced`."""
    rng = random.Random(seed)
    parts, replacements, others = (texts.split(",") for texts in LANGUAGES[language])
    rows = []
    for part in rng.choices(parts, [1 / (rank + 2) for rank in range(len(parts))], k=orders):
        replaced = rng.random() < 0.5
        written = part
        if rng.random() < slips and len(part) > 5 and part.isalpha():
            at = rng.randrange(1, len(part) - 2)
            written = part[:at] + part[at + 1] + part[at] + part[at + 2 :]
        rows.append((rng.choice(replacements if replaced else others).format(written), part, replaced))
    return pd.DataFrame(rows, columns=["description", "part", "replaced"])
