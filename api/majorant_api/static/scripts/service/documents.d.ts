// The API's documents, as far as the dashboard reads them. /openapi.json is the authority.

type Time = number | string;
type Duration = number | string;
type Unit = "minutes" | "hours" | "days";
type State = "planned" | "started" | "finished";
type HoldKind =
  "link" | "resource" | "calendar" | "not_before" | "pin" | "now" | "reported" | "as_late_as_possible" | "wait";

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
  after?: (string | { activity?: string; contour?: string; type?: string; lag?: Duration })[];
  uses?: (string | { resource?: string; amount?: number; one_of?: string[] | Record<string, Duration> })[];
  not_before?: Time;
  due?: Time;
  calendar?: string;
  resource_calendars?: boolean;
  location?: string;
  group?: string;
}

interface Plan {
  name?: string;
  unit?: Unit;
  timezone?: string;
  clock?: "events" | "wall";
  activities: PlanActivity[];
  resources?: { id: string; name?: string; capacity?: number }[];
  contours?: { id: string; activities: string[] }[];
  updates?: Update[];
}

interface Update {
  type: string;
  activity?: string | PlanActivity;
  resource?: string;
  at?: Time;
  until?: Time;
  start?: Time;
  duration?: Duration;
  remaining?: Duration;
  uses?: string[];
  amount?: number;
  from?: string;
  to?: string;
}

interface LoggedUpdate extends Update {
  revision: number;
  received: string;
  by: string | null;
  withdrawn_by?: number;
  undoes?: number;
}

interface ScheduledActivity {
  id: string;
  start: Time;
  finish: Time;
  float: number;
  critical: boolean;
  state: State;
  uses: string[];
  held_by: { kind: HoldKind; activity?: string; resource?: string; travel?: number };
  late?: number;
  parts?: { start: Time; finish: Time; uses: string[] }[];
  paused?: boolean;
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
}

interface Schedule {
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
  closed: { plan: boolean; calendars: string[]; resources: string[]; spans: [Time, Time][] }[];
}
