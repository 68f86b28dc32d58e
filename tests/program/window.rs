//! Drives the real window with mouse and keyboard. Nodes are found by the colors of their headers.

use crate::desktop::{Desktop, Process, wait_for};

const EMITTER: [u8; 3] = [168, 78, 36];
const BIRTH: [u8; 3] = [88, 120, 42];
const EVENT: [u8; 3] = [160, 52, 88];
const RENDERER: [u8; 3] = [82, 72, 176];
/// Where the canvas ends and the viewport begins.
const BORDER: usize = 620;

/// A node on the screen.
#[derive(Clone, Copy, PartialEq)]
struct Card {
    left: usize,
    top: usize,
    width: usize,
}

impl Card {
    /// A place on it, given as on a card that is not zoomed, and so is 176 wide.
    fn at(self, x: usize, y: usize) -> [usize; 2] {
        [self.left + x * self.width / 176, self.top + y * self.width / 176]
    }

    fn header(self) -> [usize; 2] {
        self.at(30, 10)
    }

    fn value(self, row: usize) -> [usize; 2] {
        self.at(130, 31 + 17 * row)
    }
}

/// The cards of a family from the top down, each found by a line of its header below the title.
fn cards(desktop: &Desktop, color: [u8; 3]) -> Vec<Card> {
    let pixels = desktop.pixels(|pixel| (0..3).all(|it| pixel[it].abs_diff(color[it]) <= 2));
    let runs =
        pixels.chunk_by(|a, b| a[1] == b[1] && a[0] + 1 == b[0]).filter(|run| run.len() > 120);
    let mut cards: Vec<Card> = Vec::new();
    for run in runs.filter(|run| run[0][0] < BORDER) {
        let ([left, y], width) = (run[0], run.len());
        cards.retain(|card| card.left.abs_diff(left) > 60 || y > card.top + 48);
        cards.push(Card { left, top: y + 1 - 21 * width / 176, width });
    }
    cards
}

/// Waits until there are this many cards of a family, and they hold still.
#[track_caller]
fn find<const N: usize>(desktop: &Desktop, color: [u8; 3]) -> [Card; N] {
    let mut before = None;
    wait_for("a node", || {
        let now = cards(desktop, color).try_into().ok();
        now.filter(|_| std::mem::replace(&mut before, now) == now)
    })
}

fn set(desktop: &Desktop, card: Card, row: usize, value: &str) {
    desktop.click(card.value(row));
    desktop.enter(value);
}

fn add_next(desktop: &Desktop, names: &[&str]) {
    for name in names {
        desktop.press("e");
        desktop.enter(name);
    }
}

const GREEN_DOT: &str = r#"(version: 1, camera: (target: (0, 0, 0), ground: false), nodes: [
    (id: "one", kind: "burst_emitter", values: {"count": 1, "lifetime": 1000}),
    (id: "green", kind: "tint", values: {"color": (0, 1, 0, 1)}, wires: {"particles": "one"}),
    (id: "wide", kind: "size", values: {"size": 0.5}, wires: {"particles": "green"}),
])"#;

fn open_green_dot(desktop: &Desktop) -> Process {
    desktop.sandbox.write("dot.ron", GREEN_DOT);
    let editor = desktop.open_editor("dot.ron");
    let is_centered = |card: &Card| card.at(88, 0)[0].abs_diff(BORDER / 2) < 8;
    wait_for("the window to fit the screen", || cards(desktop, BIRTH).pop().filter(is_centered));
    editor
}

#[test]
fn a_node_is_added_wired_and_changed_and_the_saved_graph_exports() {
    let desktop = Desktop::new();
    let _editor = open_green_dot(&desktop);
    let green_area = || {
        let green = desktop.pixels(|[red, green, blue]| green > 150 && green / 2 > red.max(blue));
        green.iter().filter(|[x, _]| *x > BORDER).count()
    };
    assert_eq!(green_area(), 0);

    desktop.point_at([200, 520]);
    desktop.press("shift+a");
    desktop.enter("point renderer");
    let ([renderer], [size]) = (find(&desktop, RENDERER), find(&desktop, BIRTH));
    desktop.drag(size.at(88, 44), renderer.header());
    let small = wait_for("a dot", || Some(green_area()).filter(|area| *area > 300));
    let [size] = find(&desktop, BIRTH);
    set(&desktop, size, 0, "1.5");
    wait_for("a dot three times as wide", || (green_area() > 6 * small).then_some(()));

    desktop.press("ctrl+s");
    desktop.wait_for_file("dot.ron", r#""size": 1.5"#);
    let sandbox = &desktop.sandbox;
    assert!(sandbox.read("dot.ron").contains(r#""particles": "wide""#));
    sandbox.run("export dot.ron -o dot.plan.ron").success();
    let hash =
        |file| sandbox.run(&format!("simulate {file} --seconds 1")).json()["state_hash"].clone();
    assert_eq!(hash("dot.ron"), hash("dot.plan.ron"));
}

#[test]
fn a_two_stage_firework_is_built_from_nothing_saved_and_exported() {
    let desktop = Desktop::new();
    let _editor = open_green_dot(&desktop);
    desktop.press("ctrl+n 6");
    desktop.wait_for_title("untitled");
    desktop.point_at([60, 60]);
    desktop.press("space shift+a");
    desktop.enter("rate emitter");
    let [rockets] = find(&desktop, EMITTER);
    set(&desktop, rockets, 0, "1");
    set(&desktop, rockets, 1, "0.7");
    add_next(&desktop, &["cone", "gravity", "on death", "trail"]);
    let [_] = find(&desktop, RENDERER);
    let [death] = find(&desktop, EVENT);
    desktop.click(death.header());
    add_next(&desktop, &["event emitter"]);
    let [_, stars] = find(&desktop, EMITTER);
    set(&desktop, stars, 1, "200");
    add_next(&desktop, &["random velocity", "line renderer"]);

    desktop.press("ctrl+s");
    desktop.enter("firework");
    desktop.wait_for_file("firework.ron", "line_renderer");
    desktop.press("ctrl+e Return");
    desktop.wait_for_file("firework.plan.ron", "plan_version");
    let sandbox = &desktop.sandbox;
    assert_eq!(sandbox.run("check firework.ron").stderr, "");
    let played = sandbox.run("simulate firework.plan.ron --seconds 2").json();
    assert_eq!([0, 1].map(|system| played["systems"][system]["born"].clone()), [2, 400]);
    assert_eq!(played, sandbox.run("simulate firework.ron --seconds 2").json());
}

#[test]
fn an_edit_comes_back_after_the_editor_is_killed() {
    let desktop = Desktop::new();
    let editor = open_green_dot(&desktop);
    let [size] = find(&desktop, BIRTH);
    set(&desktop, size, 0, "0.625");
    wait_for("the autosave", || {
        let files = desktop.sandbox.path("data/emberwire/recovery").read_dir().ok()?.flatten();
        let mut saves =
            files.map(|file| file.path()).filter(|it| it.extension().is_some_and(|it| it == "ron"));
        saves.find(|path| std::fs::read_to_string(path).is_ok_and(|text| text.contains("0.625")))
    });
    drop(editor);
    wait_for("the window to go", || cards(&desktop, BIRTH).is_empty().then_some(()));

    let _editor = desktop.open_editor("dot.ron");
    assert!(!desktop.sandbox.read("dot.ron").contains("0.625"));
    wait_for("the recovery", || {
        desktop.press("Return");
        cards(&desktop, BIRTH).pop()
    });
    desktop.wait_for_title(r"dot.ron\*");
    desktop.press("ctrl+s");
    desktop.wait_for_file("dot.ron", r#""size": 0.625"#);
}
