/** The answers of the shift and the week, as the API sends them. */

interface ShiftTimes {
  id: string;
  from: Time;
  to: Time;
}

interface ShiftJob {
  id: string;
  start: Time;
  finish: Time;
  state: State;
  uses: string[];
  name?: string;
  location?: string;
  quantity?: number;
  remaining?: number;
}

interface ResourceJobs {
  resource: string | null;
  jobs: ShiftJob[];
}

interface Down {
  since: Time;
  until: Time | null;
  resource?: string;
  location?: string;
  amount?: number;
  reason?: string;
  note?: string;
}

interface ShiftSheet {
  shift: ShiftTimes;
  resources: ResourceJobs[];
  down: Down[];
}

interface Review {
  from: Time;
  to: Time;
  compliance: number | null;
  planned: number;
  kept: number;
  missed: { id: string; planned_finish: Time; finish: Time | null }[];
  quantities: { kind: string; planned: number; done: number }[];
  lost_time: { reason: string | null; time: number }[];
  lost_by_resource: { resource: string | null; location: string | null; reason: string | null; time: number }[];
}

interface Handover {
  shift: ShiftTimes;
  review: Review;
  done: ShiftJob[];
  running: ShiftJob[];
  down: Down[];
  notes: Update[];
  missing: Problem[];
  next_shift: ShiftTimes;
  next: ResourceJobs[];
}

interface Why {
  chain: { activity: string; waited: number; overran: number; slip: number | null; reports: Update[] }[];
}

interface Remedies {
  tried: number;
  remedies: { summary: string; updates: Update[]; finish: Time; finish_gain: number; lateness_gain: number }[];
}

interface Quote {
  without_delay: { finish: Time } | null;
  soonest: { finish: Time; delayed: string[] };
}
