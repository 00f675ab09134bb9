"""The words of headings and remarks, in all languages at once. Those of columns' titles are in `vocabulary.toml`."""

from store import names


def _words(text: str) -> frozenset[str]:
    return frozenset(names.unaccented(text).split())


HEADING = _words(
    """sunspot sunspots sun solar observation observations observing report log logbook record records data daily
    monthly sheet form table list results drawings numbers counts period for of the in continued cont contd a d
    page seite strana strona
    sonne sonnenflecken sonnenbeobachtung sonnenbeobachtungen sonnenfleckenbeobachtung sonnenfleckenbeobachtungen
    beobachtung beobachtungen monatsbericht bericht protokoll für im fortsetzung
    pozorování slunce slnka sluneční slnečné protokol přehled za pokračování obserwacje słońca raport r
    relevé rapport soleil solaires du pour suite observaciones informe sol solares del de osservazioni sole solari
    zonnevlekken waarnemingen maand jaar voor наблюдения солнца солнечные пятна за г год года месяц
    黒点観測 太陽黒点観測 太陽黒点 観測報告 黒点観測報告 観測記録 太阳黑子 太阳黑子观测 观测记录 度 分"""
)
"""Words that add nothing to a heading: `Sunspot report for March 2020` says no more than `March 2020`."""

SENTENCE = _words(
    """since until till before after from than was were has have had will not no on ill see founded established est
    bought built born printed updated revised copied compared copyright new
    seit bis vor nach ab war nicht gegründet gekauft neu neues krank od před po není založeno nový
    depuis avant après pas fondé fondée desde hasta antes después fundado fundada dal dopo fondato fondata
    sinds tot niet opgericht с до после не"""
)
"""Words that make a line a sentence, and no heading: `new telescope since January 2020`."""

ADDED_LATER = _words(
    """late entry entries addendum addenda forgot forgotten omitted belated nachtrag nachträge vergessen dodatek
    dodatečně uzupełnienie ajout oubli añadido aggiunta aanvulling дополнение"""
)
"""Words that, beside a month's name, give the next rows to that month: `late entry from February`."""

TIMES = _words(
    """time times timings clock hours zone timezone zeit zeiten zeitangaben uhrzeit uhrzeiten zeitzone čas časy czas
    czasy godziny heure heures horaires fuseau hora horas horario ora ore orari orario tijd tijden время
    時刻 時間 时间 时区"""
)
ALL = _words("all alle všechny všetky wszystkie toutes tous todas todos tutti tutte все всё すべて 全て")
STATING = ALL | _words(
    """note notes nb remark are is in given as the of a an and to date dates observation observations standard here
    above below recorded used use we according hinweis anmerkung sind ist angaben daten datum angegeben nach dem im
    poznámka jsou sú je v ve uvedeny data podle są w podano według les sont est en le las los son están fechas
    gli le i sono zijn указано даты по は です 時刻は"""
)
"""Words that add nothing to the statement of a zone or a calendar: `Note: all times are given in JST`."""

OTHER_CLOCKS = _words(
    """summer winter daylight dst ortszeit lokalzeit sommerzeit winterzeit letní letný zimní letni zimowy été hiver
    verano verão invierno legale solare zomertijd wintertijd lokale местное московское летнее 北京时间"""
)
"""Words for a clock that is not UT: `summer time`, `Ortszeit`."""
TAKING_OFF = _words(
    "subtract minus ahead abziehen odečíst odečtěte odjąć soustraire retirer restar sottrarre aftrekken"
)
"""Words that, with a number of hours, say that the clock is ahead of UT: `subtract 2 hours to get UT`."""
SHIFTING = TAKING_OFF | _words("not add plus behind convert converted nicht addieren není nejsou nie pas non не")
"""Words that, beside UT, say that the times may be in another zone: `not UT`."""

CALENDAR = _words(
    """calendar style kalender stil stils kalendář kalendáře kalendáři kalendarz kalendarza calendrier calendario
    estilo stile stijl календарь календарю стиль стилю"""
)
OLD_STYLE = _words(
    """julian old julianisch julianischer julianischen alter alten altem juliánský juliánského juliánském starý starého
    juliański juliańskiego julien vieux ancien juliano giuliano juliaanse oude юлианский юлианскому старый старому"""
)
NEW_STYLE = _words(
    """gregorian new gregorianisch gregorianischer gregorianischen neuer neuen gregoriánský gregoriánského gregoriański
    grégorien gregoriano gregoriaanse григорианский григорианскому новый новому"""
)

SUMMARY = _words(
    """summary total totals sum sums mean means average averages monthly yearly annual statistics overview summe summen
    monatsmittel monatssummen mittel übersicht zusammenfassung statistik souhrn součty průměry přehled podsumowanie
    średnie résumé totaux moyennes resumen totales medias riepilogo totali medie overzicht totalen итоги средние
    集計 合計 平均 月平均"""
)
