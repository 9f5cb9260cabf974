// The API's documents, as far as the dashboard reads them. /openapi.json is the authority.

type Time = number | string;
type Duration = number | string;
type Unit = "minutes" | "hours" | "days";
type State = "planned" | "started" | "finished";
type WrittenLink =
  string | { activity?: string; contour?: string; type?: string; lag?: Duration; calendar?: string; elapsed?: boolean };
type Use = string | { resource?: string; amount?: number; one_of?: string[] | Record<string, Duration | null> };
type Shifts = [from: string, to: string][];

interface Problem {
  code: string;
  message: string;
  activities?: string[];
}

interface Session {
  tokens_required: boolean;
  name: string | null;
  role: "read" | "report" | "plan" | null;
  demo: string | null;
  workers: number | null;
}

interface PlanSummary {
  id: string;
  name: string | null;
  unit: Unit;
  timezone: string;
  activities: number;
  now: Time;
  revision: number;
  finish: Time;
  first_finish: Time;
  slip: number;
  final: boolean;
  updated: string;
}

interface PlanActivity {
  id: string;
  name?: string;
  duration?: Duration;
  after?: WrittenLink[];
  uses?: Use[];
  not_before?: Time;
  due?: Time;
  calendar?: string;
  resource_calendars?: boolean;
  location?: string;
  group?: string;
}

interface PlanResource {
  id: string;
  name?: string;
  capacity?: number;
  calendar?: string;
}

interface Calendar {
  id: string;
  week?: Record<string, Shifts | undefined>;
  exceptions?: { date: string; hours?: Shifts }[];
  closed?: [Time, Time][];
}

interface Plan {
  name?: string;
  unit?: Unit;
  timezone?: string;
  clock?: "events" | "wall";
  activities: PlanActivity[];
  resources?: PlanResource[];
  calendars?: Calendar[];
  templates?: { id: string }[];
  replanning?: { assumed_downtime?: Duration };
  contours?: { id: string; activities: string[] }[];
  updates?: Update[];
}

interface Update {
  type: string;
  activity?: string | PlanActivity;
  resource?: string | PlanResource;
  calendar?: string | Calendar;
  order?: string | { id: string };
  location?: string;
  set?: Record<string, unknown>;
  at?: Time;
  resumes?: Time;
  before?: Time;
  until?: Time;
  start?: Time;
  duration?: Duration;
  remaining?: Duration;
  uses?: string[];
  amount?: number;
  from?: Time;
  to?: string;
  link?: string;
  lag?: Duration;
  elapsed?: boolean;
  presumed?: boolean;
  reason?: string;
  note?: string;
  undoes?: number;
}

interface LoggedUpdate extends Update {
  revision: number;
  received: string;
  by: string | null;
  withdrawn_by?: number;
}

interface ScheduledActivity {
  id: string;
  start: Time;
  finish: Time;
  float: number;
  critical: boolean;
  state: State;
  uses: string[];
  held_by: { kind: string; activity?: string; resource?: string; travel?: number };
  late?: number;
  parts?: { start: Time; finish: Time; uses: string[] }[];
  paused?: boolean;
  presumed?: boolean;
}

interface Changes {
  causes: Update[];
  previous_finish: Time;
  finish_moved: number;
  saved: number;
  lateness_saved: number;
  moved: number;
  reordered: string[];
  reassigned: string[];
  added?: string[];
  removed?: string[];
  altered?: string[];
  dropped?: string[];
}

interface Schedule {
  orders?: { id: string; late?: number }[];
  revision: number;
  now: Time;
  finish: Time;
  lower_bound: Time;
  optimal: boolean;
  final: boolean;
  lateness?: number;
  activities: ScheduledActivity[];
  sequences: Record<string, string[]>;
  critical_path: string[];
  changes?: Changes;
  warnings: Problem[];
}

interface Revision {
  revision: number;
  finish: Time;
  lower_bound: Time;
  changes: Changes | null;
}

interface ClosedDocument {
  to: Time;
  closed: { plan: boolean; calendars: string[]; resources: string[]; spans: [Time, Time][] }[];
}
