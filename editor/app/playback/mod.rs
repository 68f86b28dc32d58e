//! Plays an effect along a timeline that can be scrubbed. Any moment is the result of the same
//! inputs from step 0, so seeking to it gives the same bits as playing to it.

mod births;
mod counts;
mod estimate;
mod guard;
mod inputs;
mod placement;
mod schedule;
mod snapshots;
mod trace;

pub use counts::Counts;
pub use placement::{Motion, Placement};
pub use schedule::{Births, Track};
pub use trace::Trace;

use crate::fault::{Activity, Fault};
use emberwire_runtime::{Effect, Instance, ParameterValue, Plan, Transform};
use inputs::{Inputs, Run};
use snapshots::Snapshots;
use std::cell::OnceCell;
use std::time::{Duration, Instant};

/// How long one frame may simulate. Past it, a seek goes on in the next frame and playing slows.
const FRAME_BUDGET: Duration = Duration::from_millis(20);
const SNAPSHOT_BYTES: usize = 256 << 20;
/// Seconds between the end of a one-shot effect and its next start.
const REST: f64 = 0.4;
/// An effect that lasts more seconds gets the ruler of an endless one, until it is seen to end.
const LONGEST_SHOT: f64 = 30.0;

/// Changes whenever what a timeline shows does.
#[derive(Clone, Copy, PartialEq)]
pub struct Version {
    generation: u64,
    step: u64,
    is_exact: bool,
}

pub struct Timeline {
    pub is_playing: bool,
    pub speed: f64,
    pub loops: bool,
    /// Where a loop ends, if not where the effect does.
    pub loop_end: Option<f64>,
    inputs: Inputs,
    /// `None` after a fault.
    shown: Option<Run>,
    shown_step: u64,
    fault: OnceCell<Fault>,
    /// A run on its way to a step, to be shown when it gets there.
    seek: Option<(Run, u64)>,
    /// Whether `shown` is what `inputs` give. It is not, once they have changed under it.
    is_exact: bool,
    snapshots: Snapshots,
    counts: Counts,
    /// When the effect was found to be over.
    finish: Option<f64>,
    /// When it last was, before any edit. It keeps the ruler steady.
    length: Option<f64>,
    /// Counts the changes of `inputs`.
    generation: u64,
    tracks: Vec<Track>,
    /// When the last track ends, if all do.
    scheduled_end: Option<f64>,
    /// What a step has lately taken.
    step_time: Duration,
    /// When the last particle dies that was born before an edit to its birth.
    outdated_until: f64,
}

impl Timeline {
    pub fn new(effect: Effect) -> Self {
        let mut timeline = Self {
            is_playing: true,
            speed: 1.0,
            loops: true,
            loop_end: None,
            inputs: Inputs::new(effect),
            shown: None,
            shown_step: 0,
            fault: OnceCell::new(),
            seek: None,
            is_exact: true,
            snapshots: Snapshots::new(SNAPSHOT_BYTES),
            counts: Counts::default(),
            finish: None,
            length: None,
            generation: 0,
            tracks: Vec::new(),
            scheduled_end: None,
            step_time: Duration::ZERO,
            outdated_until: 0.0,
        };
        timeline.schedule();
        timeline.start_over();
        timeline
    }

    pub fn effect(&self) -> &Effect {
        &self.inputs.effect
    }

    pub fn plan(&self) -> &Plan {
        self.inputs.effect.plan()
    }

    pub fn version(&self) -> Version {
        Version { generation: self.generation, step: self.shown_step, is_exact: self.is_exact }
    }

    /// The step that is shown, which lags behind a seek.
    pub fn shown_step(&self) -> u64 {
        self.shown_step
    }

    /// An instance at its start, with the seed and the parameters that are shown.
    pub fn fresh_instance(&self) -> Result<Instance, Fault> {
        crate::fault::catch(Activity::Starting, || self.inputs.spawn())
    }

    pub fn tracks(&self) -> &[Track] {
        &self.tracks
    }

    fn schedule(&mut self) {
        self.tracks = schedule::tracks(self.plan(), self.inputs.parameter_numbers());
        let ends = self.tracks.iter().filter(|track| !track.is_scenery).map(Track::end);
        let is_endless = |track: &Track| {
            !track.is_scenery && track.births != Births::Possible && track.last.is_infinite()
        };
        self.length.take_if(|_| self.tracks.iter().any(is_endless));
        self.scheduled_end = ends.reduce(f64::max).filter(|&end| end <= LONGEST_SHOT);
    }

    pub fn counts(&self) -> &Counts {
        &self.counts
    }

    pub fn step_rate(&self) -> f64 {
        self.inputs.effect.steps_per_second().into()
    }

    /// The step that is shown, or soon will be.
    pub fn step(&self) -> u64 {
        self.seek.as_ref().map_or(self.shown_step, |(_, target)| *target)
    }

    pub fn time(&self) -> f64 {
        self.step() as f64 / self.step_rate()
    }

    /// How far a seek has come, in seconds.
    pub fn seeking(&self) -> Option<f64> {
        let (run, _) = self.seek.as_ref().filter(|_| self.fault().is_none())?;
        Some(run.instance.steps() as f64 / self.step_rate())
    }

    /// The seconds that a ruler should cover.
    pub fn span(&self) -> f64 {
        let reached = (self.counts.last_step() as f64 / self.step_rate()).max(self.time());
        let end = self
            .loop_end
            .or(self.scheduled_end.or(self.length).map(|length| length + REST))
            .filter(|_| self.loops);
        end.map_or((reached / 10.0).ceil().max(1.0) * 10.0, |end| end.max(self.time()))
    }

    /// Plays another version of the effect. Particles in flight carry on, unless their births have
    /// changed; a paused moment is computed again.
    pub fn swap(&mut self, effect: Effect) {
        let (old, time) = (&self.inputs.effect, self.time());
        let is_other =
            old.seed() != effect.seed() || old.steps_per_second() != effect.steps_per_second();
        let reborn = births::changed(old.plan(), effect.plan());
        self.inputs.effect = effect;
        self.edit(|inputs, shown| shown.swap(&inputs.effect));
        if is_other {
            self.inputs.triggers.clear();
            self.seek_to(if self.is_playing { 0.0 } else { time });
        }
        self.follow_births(&reborn);
    }

    /// Overrides the seed, for a plan, which cannot be edited.
    pub fn set_seed(&mut self, seed: u64) {
        self.inputs.seed = Some(seed);
        self.edit(|_, _| {});
        self.seek_to(if self.is_playing { 0.0 } else { self.time() });
    }

    pub fn parameter(&self, name: &str) -> Option<ParameterValue> {
        self.inputs.parameters.get(name).copied()
    }

    /// Sets a parameter as a game would, or lets it go back to its default.
    pub fn set_parameter(&mut self, name: &str, value: Option<ParameterValue>) {
        self.inputs.parameters.remove(name);
        self.inputs.parameters.extend(value.map(|value| (name.to_owned(), value)));
        self.edit(|_, _| {});
    }

    pub fn placement(&self) -> Placement {
        self.inputs.placement
    }

    /// Where the effect is at the step that is shown.
    pub fn transform(&self) -> Transform {
        self.inputs.placement.at(self.shown_step as f64 / self.step_rate())
    }

    pub fn place(&mut self, placement: Placement) {
        self.inputs.placement = placement;
        self.inputs_changed();
    }

    /// Fires a game event now. It is kept, so that scrubbing over this moment fires it again.
    pub fn trigger(&mut self, name: &str) {
        let step = self.step();
        self.inputs.triggers.retain(|(fired, _)| *fired <= step);
        self.inputs.triggers.push((step, name.into()));
        self.snapshots.forget_after(step);
        self.counts.forget_after(step);
        (self.finish, self.is_playing) = (None, true);
        self.generation += 1;
    }

    /// Brings the instance up to date with an edit. One that has met a fault starts over.
    fn edit(&mut self, adapt: impl FnOnce(&Inputs, &mut Instance)) {
        self.schedule();
        if self.fault().is_some() {
            let step = if self.is_playing { 0 } else { self.shown_step };
            self.counts.outdate();
            self.start_over();
            return self.seek_step(step);
        }
        self.change(Activity::Swapping, |this, shown| adapt(&this.inputs, &mut shown.instance));
        self.inputs_changed();
    }

    fn inputs_changed(&mut self) {
        self.change(Activity::Swapping, |this, shown| {
            this.inputs.set_parameters(&mut shown.instance);
        });
        self.snapshots = Snapshots::new(SNAPSHOT_BYTES);
        self.counts.forget_after(self.step());
        self.counts.outdate();
        (self.is_exact, self.finish) = (false, None);
        self.generation += 1;
        let was_seeking = self.seek.take().map(|(_, target)| target);
        if !self.is_playing || was_seeking.is_some() || self.shown_step == 0 {
            self.seek_step(was_seeking.unwrap_or(self.shown_step));
        }
    }

    pub fn restart(&mut self) {
        if self.fault().is_some() {
            self.start_over();
        }
        if !self.inputs.triggers.is_empty() {
            self.inputs.triggers.clear();
            self.inputs_changed();
        }
        self.seek_step(0);
    }

    /// Pauses at a moment that a replay arrives at too.
    pub fn pause_exactly(&mut self) {
        self.is_playing = false;
        self.seek_step(self.step());
    }

    pub fn step_by(&mut self, steps: i64) {
        self.is_playing = false;
        self.seek_step(self.step().saturating_add_signed(steps));
    }

    pub fn seek_to(&mut self, seconds: f64) {
        self.seek_step((seconds * self.step_rate()).round() as u64);
    }

    fn seek_step(&mut self, target: u64) {
        self.change(Activity::Seeking, |this, shown| {
            let stored = this.snapshots.latest(target).map_or(0, |(step, _)| step);
            let is_nearer = |run: &Run| (stored..=target).contains(&run.instance.steps());
            let run = match this.seek.take() {
                Some((run, _)) if is_nearer(&run) => run,
                _ if this.is_exact && is_nearer(shown) => shown.clone(),
                _ => this.run_before(target),
            };
            this.seek = Some((run, target));
        });
    }

    /// An exact run at the latest stored step that is not after this one.
    fn run_before(&self, step: u64) -> Run {
        let restored = self.snapshots.latest(step).and_then(|(_, it)| self.inputs.resume(it));
        restored.unwrap_or_else(|| self.inputs.start())
    }

    /// The clock of an empty graph stays at 0, so that its first burst is not missed.
    pub fn is_empty(&self) -> bool {
        self.plan().systems.is_empty()
    }

    /// Whether the next frame has something to do.
    pub fn wants_frame(&self) -> bool {
        self.fault().is_none() && ((self.is_playing && !self.is_empty()) || self.seek.is_some())
    }

    /// Lets some seconds of real time pass.
    pub fn update(&mut self, elapsed: f32) {
        let deadline = Instant::now() + FRAME_BUDGET;
        if let Some((run, target)) = self.seek.take() {
            self.change(Activity::Seeking, |this, shown| {
                this.continue_seek(shown, run, target, deadline);
            });
        } else if self.is_playing && !self.is_empty() {
            let seconds = f64::from(elapsed.min(0.25)) * self.speed;
            self.change(Activity::Stepping, |this, shown| this.play(shown, seconds, deadline));
        }
    }

    fn continue_seek(&mut self, shown: &mut Run, mut run: Run, target: u64, deadline: Instant) {
        while run.instance.steps() < target {
            let start = Instant::now();
            run.step(&self.inputs);
            self.note_step_time(start.elapsed());
            self.record(&run.instance);
            if Instant::now() >= deadline && run.instance.steps() < target {
                self.seek = Some((run, target));
                return;
            }
        }
        (*shown, self.is_exact, self.outdated_until) = (run, true, 0.0);
    }

    fn record(&mut self, exact: &Instance) {
        self.counts.record(exact.steps(), exact.alive());
        self.snapshots.offer(exact);
    }

    /// Goes at most a step at a time, so that no count and no game event is passed over.
    fn play(&mut self, shown: &mut Run, seconds: f64, deadline: Instant) {
        // A moving effect is placed once a frame here, but once a step in a seek.
        self.is_exact &= self.inputs.placement.motion == Motion::Still;
        let pieces = (seconds * self.step_rate()).ceil() as u32;
        for left in (1..=pieces).rev() {
            let (start, before) = (Instant::now(), shown.instance.steps());
            shown.advance(&self.inputs, seconds / f64::from(pieces), left);
            if shown.instance.steps() > before {
                self.note_step_time(start.elapsed());
            }
            let instance = &shown.instance;
            self.counts.record(instance.steps(), instance.alive());
            if self.is_exact {
                self.snapshots.offer(instance);
            }
            if Instant::now() >= deadline {
                break;
            }
        }
        let (instance, time) = (&shown.instance, shown.instance.time());
        // A burst that was added after its time has had no births, and is worth a replay too.
        let has_begun = !self.is_exact || instance.systems().any(|system| system.born > 0);
        let is_waiting = self.inputs.effect.triggers().next().is_some();
        if has_begun && !is_waiting && instance.is_finished() {
            self.finish = Some(self.finish.map_or(time, |finish| finish.min(time)));
            self.length = self.finish;
        } else if self.length.is_some_and(|length| time > length + REST) {
            self.length = None;
        }
        let end = self.loop_end.or(self.finish.map(|finish| finish + REST));
        if self.loops && end.is_some_and(|end| time >= end) {
            self.seek = Some((self.inputs.start(), 0));
        }
    }
}
