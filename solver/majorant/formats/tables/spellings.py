"""How people and their programs head a table's columns. Spellings are separated by `|`, the best first."""

RESOURCE_NAMES = (
    "resource names|resource name|resources|resource|resource ids|resource id|resource list|contour|contours|"
    "ресурсы|ресурс|названия ресурсов|название ресурса|контур|оборудование|исполнитель|исполнители"
)
WORDS_FOR_WORK = (
    *("activity", "task", "job", "operation", "работа", "задача", "операция"),
    *("vorgang", "aufgabe", "tâche", "activité", "tarea", "actividad"),
)
IDS = "activity id|task id|task code|activityid|taskid|ид|идентификатор|ид работы|идентификатор работы|код работы"

# The fields of an activity, and its successors. A table of updates has these columns too.
ACTIVITY_SPELLINGS = {
    "id": f"{IDS}|activity code|код|шифр|№|№ п/п|номер|no|nr|#|number|code|i|unique id|uid|уникальный идентификатор|"
    "n°|nº|nummer|numéro|número|código",
    "name": "task name|activity name|название|название задачи|название работы|наименование|"
    "наименование работы|наименование работ|имя|activity|task|работа|задача|операция|job|operation|title|"
    "description|описание|vorgangsname|vorgang|aufgabe|bezeichnung|tätigkeit|beschreibung|nom de la tâche|nom|tâche|"
    "activité|libellé|désignation|nombre de tarea|nombre de la tarea|nombre|tarea|actividad|descripción|"
    "tasks|activities|tâches|activités|tareas|actividades",
    "duration": "original duration|planned duration|target drtn hr cnt|длительность|продолжительность|"
    "исходная длительность|плановая длительность|dur|t|orig dur|od|dauer|durée|duración",
    "after": "predecessor details|pred details|predecessors|predecessor|pred list|preds|pred|depends on|"
    "dependencies|предшественники|предшественник|предшествующие|предшествующие работы|после|зависимости|"
    "immediate predecessors|immediate predecessor|preceding activity|preceding activities|зависит от|"
    "vorgänger|prédécesseurs|prédécesseur|antécédents|predecesoras|predecesora|predecesores",
    "before": "successor details|succ details|successors|successor|succ list|последователи|последующие|"
    "nachfolger|successeurs|sucesoras|sucesores",
    "uses": f"{RESOURCE_NAMES}|equipment|machine|crew|бригада|work center|work centre|рабочий центр|станок|"
    "ressourcennamen|ressourcen|ressource|noms ressources|noms des ressources|ressources|"
    "nombres de los recursos|nombres de recursos|recursos|recurso",
    "not_before": "head|l|release|release date|start no earlier than|не ранее|не раньше|начало не ранее|голова|"
    "earliest begin|available from|ready date|start not before|no earlier than|start after|"
    "anfang nicht früher als|no comenzar antes del",
    "finish_not_before": "finish no earlier than|окончание не ранее",
    "due": "due date|deadline|срок|крайний срок|finish no later than|due by|stichtag|échéance|fecha límite",
    "tail": "l*|хвост",
    "calendar": "task calendar|calendar name|календарь",
    "resource_calendars": "",
    "interruptible": "прерываемая",
    "milestone": "веха|meilenstein|jalon|hito",
    "as_late_as_possible": "",
    "location": "место|местоположение|забой",
    "group": "wbs name|phase|группа|раздел|этап",
    "meta": "",
}
OUTLINE_SPELLINGS = {
    "level": "outline level|уровень структуры|gliederungsebene|niveau hiérarchique|nivel de esquema",
    "summary": "суммарная задача|суммарная|sammelvorgang|récapitulative|resumen",
    "wbs": "outline number|wbs code|wbs id|сдр|иср|номер в структуре|код сдр|psp code|psp|gliederungsnummer|"
    "numéro hiérarchique|edt|número de esquema",
    "parent": "parent id|parent task|родитель|родительская задача",
    "active": "активная|активный|aktiv|actif|activo",
    "activity_type": "task type",
}
LINK_DETAIL_SPELLINGS = {
    "link": "link type|pred type|predecessor type|relationship type|relationship|relation|relation type|rel|"
    "dependency type|dep type|тип связи|связь|anordnungsbeziehung|type de lien|tipo de vínculo|type|тип|art|typ|tipo",
    "lag": "lag hr cnt|lag time|lead/lag|lag/lead|задержка|запаздывание|лаг|zeitabstand|décalage|retard|"
    "posposición|desfase",
}
DATE_SPELLINGS = {
    "start": "start date|begin date|begin|start time|planned start|scheduled start|early start|planned start date|"
    "начало|дата начала|начало работ|anfang|beginn|startdatum|anfangsdatum|début|date de début|comienzo|inicio|"
    "fecha de inicio|fecha inicio",
    "finish": "finish date|end date|end|end time|finish time|planned finish|planned end|scheduled finish|early finish|"
    "planned finish date|planned end date|окончание|дата окончания|окончание работ|конец|ende|enddatum|"
    "fertig stellen|fin|date de fin|fecha de fin|fecha fin",
    "constraint": "constraint type|primary constraint|cstr type|тип ограничения|einschränkungsart|"
    "type de contrainte|tipo de restricción",
    "constraint_date": "primary constraint date|cstr date|дата ограничения|einschränkungstermin|"
    "date de contrainte|date contrainte|fecha de restricción",
}
PROGRESS_SPELLINGS = {
    "percent": "% complete|percent complete|duration % complete|activity % complete|complete pct|completion|"
    "% completed|% done|percent done|progress|complete|% comp|% progress|% завершения|процент завершения|"
    "% выполнения|процент выполнения|выполнено|готовность|прогресс|% abgeschlossen|fortschritt|% achevé|avancement|"
    "% completado|avance|% avance|progreso|physical % complete|% work complete|done",
    "status": "activity status|status code|статус|состояние|statut|état|estado",
    "started": "actual start|actual start date|act start date|фактическое начало|aktueller anfang|ist anfang|"
    "début réel|comienzo real",
    "finished": "actual finish|actual finish date|actual end|actual end date|act end date|фактическое окончание|"
    "aktuelles ende|ist ende|fin réelle|fin real",
    "remaining": "remaining duration|remain drtn hr cnt|rem dur|rd|оставшаяся длительность|verbleibende dauer|"
    "durée restante|duración restante",
    "at": "data date|status date|as of",
}
PLAN_SPELLINGS = (
    ACTIVITY_SPELLINGS,
    {"duration": "time|время"},
    OUTLINE_SPELLINGS,
    LINK_DETAIL_SPELLINGS,
    DATE_SPELLINGS,
    PROGRESS_SPELLINGS,
    {"unit": "units|duration unit|duration units|time unit|uom|ед изм|единица|einheit|unité|unidad", "plan": ""},
)

RESOURCE_SPELLINGS = {
    "id": "resource id|rsrc short name|ид|код",
    "name": "resource name|resource|название|название ресурса|ресурс|наименование|machine|crew|equipment|work center|"
    "ressourcenname|ressource|nom de la ressource|nom|nombre del recurso|recurso|nombre",
    "capacity": "max units|maximum units|количество|макс единиц|мощность|max einheiten|capacité max|capacité|"
    "kapazität|capacidad máxima|capacidad",
}
ASSIGNMENT_SPELLINGS = {
    "activity": f"{IDS}|task name|activity name|task|название задачи|vorgangsname|nom de la tâche|nombre de tarea",
    "resource": "rsrc id|resource id|resource name|название ресурса|ресурс|ressourcenname|nom de la ressource|"
    "nombre del recurso",
    "amount": "units|assignment units|единицы|einheiten|unités|unidades",
}
LINK_SPELLINGS = {
    "from": "pred task id|predecessor|predecessor id|предшественник",
    "to": "task id|successor|successor id|последователь",
    "link": "pred type|relationship type|type|тип связи|тип|link type|relationship",
    "lag": "lag hr cnt|задержка|запаздывание",
}
UPDATE_SPELLINGS = {
    "type": "update|event|тип|событие",
    "activity": f"id|{IDS}|task|работа|задача",
    "at": "time|date|when|as of|data date|status date|время|дата|когда",
    "duration": "длительность|продолжительность",
    "remaining": "remaining duration|остаток|осталось|оставшаяся длительность",
    "started": "actual start|фактическое начало",
    "finished": "actual finish|фактическое окончание",
    "resource": "ресурс",
    "uses": "resources|resource names|ресурсы",
    "until": "до",
    "resumes": "",
    "start": "начало",
    "from": "predecessor|предшественник",
    "to": "successor|последователь",
    "link": "link type|тип связи",
    "lag": "задержка",
    "after": "predecessors|предшественники",
    "before": "successors|последователи",
}
