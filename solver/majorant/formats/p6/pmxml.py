"""P6's XML (PMXML), as the tables that an XER file of the same projects would have."""

from collections import defaultdict
from datetime import date

from majorant import limits
from majorant.errors import InputError
from majorant.formats.notes import Notes
from majorant.formats.options import ReadOptions
from majorant.formats.p6.calendars import Times, read_calendars
from majorant.formats.p6.project import ProjectReader
from majorant.formats.p6.tables import Tables
from majorant.formats.project_source import project_source
from majorant.formats.record import Record
from majorant.formats.source import Source, check_count, refusal
from majorant.formats.work_calendar import DAY, Hours, hours_of
from majorant.formats.xml_stream import Element, LocalNames, descend, line_of, record, selectors, stream

_PROJECT = (
    "ObjectId:proj_id Id:proj_short_name Name:proj_name ActivityDefaultCalendarObjectId:clndr_id "
    "PlannedStartDate:plan_start_date DataDate:last_recalc_date MustFinishByDate:plan_end_date "
    "CurrentBaselineProjectObjectId:sum_base_proj_id OriginalProjectObjectId:orig_proj_id"
)
# By element: its table, and each field with its column.
_ELEMENTS = {
    "Project": ("PROJECT", _PROJECT),
    "BaselineProject": ("PROJECT", _PROJECT),
    "ScheduleOptions": (
        "SCHEDOPTIONS",
        "RelationshipLagCalendar:sched_calendar_on_relationship_lag OutOfSequenceScheduleType:sched_progress_override",
    ),
    "Calendar": (
        "CALENDAR",
        "ObjectId:clndr_id Name:clndr_name BaseCalendarObjectId:base_clndr_id HoursPerDay:day_hr_cnt "
        "IsDefault:default_flag",
    ),
    "WBS": ("PROJWBS", "ObjectId:wbs_id ParentObjectId:parent_wbs_id Code:wbs_short_name Name:wbs_name"),
    "Resource": (
        "RSRC",
        "ObjectId:rsrc_id Id:rsrc_short_name Name:rsrc_name ResourceType:rsrc_type CalendarObjectId:clndr_id",
    ),
    "ResourceRate": ("RSRCRATE", "ResourceObjectId:rsrc_id EffectiveDate:start_date MaxUnitsPerTime:max_qty_per_hr"),
    "Activity": (
        "TASK",
        "ObjectId:task_id Id:task_code Name:task_name Type:task_type WBSObjectId:wbs_id CalendarObjectId:clndr_id "
        "PlannedDuration:target_drtn_hr_cnt RemainingDuration:remain_drtn_hr_cnt ActualStartDate:act_start_date "
        "ActualFinishDate:act_end_date PlannedStartDate:target_start_date PlannedFinishDate:target_end_date "
        "RemainingEarlyStartDate:early_start_date RemainingEarlyFinishDate:early_end_date SuspendDate:suspend_date "
        "ResumeDate:resume_date PrimaryConstraintType:cstr_type PrimaryConstraintDate:cstr_date "
        "SecondaryConstraintType:cstr_type2 SecondaryConstraintDate:cstr_date2 ExpectedFinishDate:expect_end_date "
        "ExternalEarlyStartDate:external_early_start_date ExternalLateFinishDate:external_late_end_date",
    ),
    "Relationship": (
        "TASKPRED",
        "SuccessorActivityObjectId:task_id PredecessorActivityObjectId:pred_task_id Type:pred_type Lag:lag_hr_cnt",
    ),
    "ResourceAssignment": (
        "TASKRSRC",
        "ActivityObjectId:task_id ResourceObjectId:rsrc_id RemainingUnitsPerTime:remain_qty_per_hr "
        "PlannedUnitsPerTime:target_qty_per_hr RemainingLag:relag_drtn_hr_cnt ResourceCurveObjectId:curv_id "
        "RemainingUnits:remain_qty DrivingActivityDatesFlag:rollup_dates_flag",
    ),
    "UDFType": ("UDFTYPE", "ObjectId:udf_type_id Title:udf_type_label"),
}
COLUMNS = {name: dict(pair.split(":") for pair in pairs.split()) for name, (_, pairs) in _ELEMENTS.items()}
SELECTORS = {name: selectors(columns) for name, columns in COLUMNS.items()}
ONLY_NOTED = {
    "ActivityCode": "TASKACTV",
    "ActivityExpense": "PROJCOST",
    "ActivityStep": "TASKPROC",
    "ActivityNote": "TASKMEMO",
    "Document": "DOCUMENT",
    "Risk": "RISK",
    "Role": "ROLES",
    "Shift": "SHIFT",
}
CODED = ("task_type", "cstr_type", "cstr_type2", "pred_type", "rsrc_type", "sched_progress_override")
CODES = {
    "Task Dependent": "TT_Task",
    "Resource Dependent": "TT_Rsrc",
    "Level of Effort": "TT_LOE",
    "WBS Summary": "TT_WBS",
    "Start Milestone": "TT_Mile",
    "Finish Milestone": "TT_FinMile",
    "Start On": "CS_MSO",
    "Start On or Before": "CS_MSOB",
    "Start On or After": "CS_MSOA",
    "Finish On": "CS_MEO",
    "Finish On or Before": "CS_MEOB",
    "Finish On or After": "CS_MEOA",
    "As Late As Possible": "CS_ALAP",
    "Mandatory Start": "CS_MANDSTART",
    "Mandatory Finish": "CS_MANDFIN",
    "Finish to Start": "PR_FS",
    "Start to Start": "PR_SS",
    "Finish to Finish": "PR_FF",
    "Start to Finish": "PR_SF",
    "Material": "RT_Mat",
    "Progress Override": "Y",
}
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
MOST = {"TASK": 2 * limits.ACTIVITIES, "RSRC": limits.RESOURCES}


class _Row(Record):
    """Has XER's columns, while its faults name the XML's fields."""

    __slots__ = ("element",)
    element: str

    def fault(self, name: str, wanted: str) -> InputError:
        field = next((field for field, column in COLUMNS[self.element].items() if column == name), name)
        return Record({field: self[name]}, self.line).fault(field, wanted)


def read_pmxml(text: str, options: ReadOptions) -> Source:
    file = _File()
    for element in stream(text, [*_ELEMENTS, *ONLY_NOTED]):
        file.take(element)
    if not file.tables["TASK"] or not file.tables["PROJECT"]:
        raise refusal("This P6 XML has no project with activities. In P6, export a project, as XML or XER.")
    notes = Notes()
    calendars = read_calendars(file.tables["CALENDAR"], notes, file.times.__getitem__)
    return project_source(ProjectReader(file.tables, calendars, notes).project(), notes, options.timezone)


class _File:
    def __init__(self) -> None:
        self.tables: Tables = defaultdict(list)
        self.times: dict[Record, Times] = {}
        self._names = LocalNames()
        self._in_project: list[Record] = []  # since the last project ended

    def take(self, element: Element) -> None:
        name, depth = self._names[element.tag], len([*element.iterancestors()])
        if name in ONLY_NOTED:
            self.tables.setdefault(ONLY_NOTED[name], [])
        elif depth <= 2:
            row, table = self._row(name, element), _ELEMENTS[name][0]
            if table == "PROJECT":
                self._end_project(row, is_baseline=name == "BaselineProject", is_outside=element.get("external"))
            else:
                self.tables[table].append(row)
                self._in_project += [row] * (depth == 2)
                check_count(len(self.tables[table]), f"{name} elements", MOST.get(table, limits.LINKS))
            if name == "Calendar":
                self.times[row] = _times(element)
            elif name == "Activity":
                self._take_user_fields(row, element)
        element.clear()

    def _row(self, name: str, element: Element) -> Record:
        columns, names = COLUMNS[name], self._names
        fields = {columns[names[child.tag]]: child.text or "" for child in element.iterchildren(*SELECTORS[name])}
        fields |= {column: CODES.get(fields[column].strip(), fields[column]) for column in CODED if column in fields}
        row = _Row(fields, line_of(element))
        row.element = name
        return row

    def _end_project(self, project: Record, is_baseline: bool, is_outside: str | None) -> None:
        """Another project is in the file only as the far end of some links."""
        members, self._in_project = self._in_project, []
        if is_outside in ("true", "1"):
            outside = set(members)
            self.tables["TASK"] = [row for row in self.tables["TASK"] if row not in outside]
            return
        for row in members:
            row.fields["proj_id"] = project["proj_id"]
        if is_baseline:
            project.fields["orig_proj_id"] = project["orig_proj_id"] or "unknown"
        self.tables["PROJECT"].append(project)

    def _take_user_fields(self, activity: Record, element: Element) -> None:
        for field in map(record, element.iterchildren("{*}UDF")):
            value = {"udf_type_id": field["TypeObjectId"], "fk_id": activity["task_id"], "udf_text": field["TextValue"]}
            self.tables["UDFVALUE"].append(Record(value, field.line))


def _times(calendar: Element) -> Times:
    week = {record(day)["DayOfWeek"]: _hours(day) for day in descend(calendar, "StandardWorkWeek", "*")}
    exceptions: dict[date, Hours] = {}
    for day in descend(calendar, "HolidayOrExceptions", "*"):
        if moment := record(day).moment("Date"):
            exceptions[moment.date()] = _hours(day)
    return tuple(week.get(name, ()) for name in WEEKDAYS), exceptions


def _hours(day: Element) -> Hours:
    """P6 gives the last minute that is worked, such as 15:59, where other programs' exports may give 16:00."""
    shifts = [row for row in map(record, descend(day, "WorkTime")) if row["Start"] or row["Finish"]]
    times = ((row.second_of_day("Start"), row.second_of_day("Finish")) for row in shifts)
    return hours_of((start, (end + 60 * (end % 300 == 240)) % DAY) for start, end in times)
