//! Times contenders in turns, so that a noisy machine slows them all alike.

use criterion::{Criterion, Throughput};
use emberwire_runtime::{DrawList, Instance, View};
use std::hint::black_box;
use std::time::{Duration, Instant};

const ROUNDS: usize = 40;
/// A batch is as many calls as fill this.
const BATCH: Duration = Duration::from_millis(2);

pub fn threads(count: usize) -> rayon::ThreadPool {
    rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap()
}

/// Something to time. A call gives the number of items, such as particles, that it worked on.
pub struct Contender<'a> {
    name: &'static str,
    call: Box<dyn FnMut() -> usize + 'a>,
}

impl<'a> Contender<'a> {
    pub fn new(name: &'static str, call: impl FnMut() -> usize + 'a) -> Self {
        Self { name, call: Box::new(call) }
    }

    pub fn stepping(name: &'static str, mut instance: Instance) -> Self {
        Self::new(name, move || {
            instance.run_steps(1);
            instance.alive()
        })
    }

    /// A step and the filling of draw data.
    pub fn playing(name: &'static str, mut instance: Instance) -> Self {
        let (mut list, mut view) = (DrawList::default(), view());
        view.compact = true;
        Self::new(name, move || {
            instance.run_steps(1);
            instance.draw(&view, black_box(&mut list));
            instance.alive()
        })
    }

    /// Nanoseconds per item.
    fn batch(&mut self) -> f64 {
        // The first call brings the contender's memory back into the caches.
        (self.call)();
        let (start, mut items) = (Instant::now(), 0);
        while items == 0 || start.elapsed() < BATCH {
            items += (self.call)().max(1);
        }
        start.elapsed().as_nanos() as f64 / items as f64
    }
}

pub fn view() -> View {
    View::new([0.0, 2.0, 10.0], [0.0, 0.0, -1.0])
}

/// The time of one contender over that of another, and the most that it should be.
pub struct Ratio {
    pub of: &'static str,
    pub over: &'static str,
    pub at_most: f64,
}

pub fn verdict(ratio: f64, at_most: f64) -> String {
    format!(
        "{ratio:.2}; the target of {at_most:.2} is {}",
        if ratio <= at_most { "met" } else { "MISSED" }
    )
}

pub struct Track {
    filter: String,
}

impl Track {
    pub fn new() -> Self {
        Self {
            filter: std::env::args()
                .skip(1)
                .find(|argument| !argument.starts_with('-'))
                .unwrap_or_default(),
        }
    }

    /// `enter` is called only if the race is run.
    pub fn race<'a>(
        &mut self,
        name: &str,
        ratios: &[Ratio],
        enter: impl FnOnce() -> Vec<Contender<'a>>,
    ) {
        if !name.contains(&self.filter) {
            return;
        }
        let mut contenders = enter();
        let mut times = vec![Vec::new(); contenders.len()];
        let start = Instant::now();
        for _ in (0..ROUNDS).take_while(|&round| round < 5 || start.elapsed().as_secs() < 10) {
            contenders
                .iter_mut()
                .zip(&mut times)
                .for_each(|(contender, times)| times.push(contender.batch()));
        }
        times.iter_mut().for_each(|times| times.sort_by(f64::total_cmp));

        println!("\n{name}: ns per item, best (median)");
        for (contender, times) in contenders.iter().zip(&times) {
            println!("  {:<32} {:>10.2} ({:.2})", contender.name, times[0], times[times.len() / 2]);
        }
        let best = |name: &str| {
            times[contenders.iter().position(|contender| contender.name == name).unwrap()][0]
        };
        for Ratio { of, over, at_most } in ratios {
            println!("  {of} / {over} = {}", verdict(best(of) / best(over), *at_most));
        }
        if std::env::var_os("EMBERWIRE_RATIOS_ONLY").is_none() {
            statistics(name, &mut contenders);
        }
    }
}

fn statistics(name: &str, contenders: &mut [Contender<'_>]) {
    let brief = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1));
    let mut criterion = brief.configure_from_args();
    let mut group = criterion.benchmark_group(name);
    for contender in contenders {
        group.throughput(Throughput::Elements((contender.call)() as u64));
        group.bench_function(contender.name, |bencher| bencher.iter(&mut contender.call));
    }
    group.finish();
}
