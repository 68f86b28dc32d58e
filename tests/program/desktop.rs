//! A display of its own for the editor, with a mouse, a keyboard and a look at its pixels.

use crate::program::Sandbox;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

pub const SIZE: [usize; 2] = [1100, 700];

/// A process that ends with the test, passed or failed.
pub struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// Asks until there is an answer. The limit is only for a test that fails.
#[track_caller]
pub fn wait_for<T>(what: &str, mut answer: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(120);
    loop {
        if let Some(answer) = answer() {
            return answer;
        }
        assert!(Instant::now() < deadline, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(60));
    }
}

pub struct Desktop {
    pub sandbox: Sandbox,
    display: String,
    _server: Process,
}

impl Desktop {
    pub fn new() -> Self {
        let sandbox = Sandbox::new();
        let mut server = Command::new("Xvfb");
        server.args(["-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0"]);
        server.arg(format!("{}x{}x24", SIZE[0], SIZE[1])).arg("-fbdir").arg(sandbox.path(""));
        let server = server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let mut server = Process(server.expect("these tests need Xvfb, which tests/run installs"));
        let mut number = String::new();
        BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        Self { sandbox, display: format!(":{}", number.trim()), _server: server }
    }

    fn xdotool(&self, arguments: &[&str]) -> Option<String> {
        let output = Command::new("xdotool").env("DISPLAY", &self.display).args(arguments).output();
        let output = output.expect("these tests need xdotool, which tests/run installs");
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }

    /// Runs xdotool commands that are separated by spaces.
    fn act(&self, commands: &str) {
        self.xdotool(&commands.split(' ').collect::<Vec<_>>()).expect(commands);
    }

    /// Starts the editor with its own settings and no file dialog, and fills the screen with it.
    /// Dropping the process kills it.
    pub fn open_editor(&self, file: &str) -> Process {
        let mut editor = self.sandbox.command();
        editor
            .arg(file)
            .env("DISPLAY", &self.display)
            .env("XDG_DATA_HOME", self.sandbox.path("data"));
        editor.env("PATH", "").env_remove("DBUS_SESSION_BUS_ADDRESS").env_remove("XDG_RUNTIME_DIR");
        let editor = Process(editor.env("WINIT_X11_SCALE_FACTOR", "1").spawn().unwrap());
        let window = self.wait_for_title(" - Emberwire");
        self.act(&format!("windowmove {window} 0 0 windowsize {window} {} {}", SIZE[0], SIZE[1]));
        // Without a window manager, nothing else gives it the keyboard.
        wait_for("the keyboard", || self.xdotool(&["windowfocus", &window]));
        editor
    }

    /// Returns the window whose title matches a pattern.
    #[track_caller]
    pub fn wait_for_title(&self, pattern: &str) -> String {
        wait_for(pattern, || self.xdotool(&["search", "--onlyvisible", "--name", pattern]))
    }

    #[track_caller]
    pub fn wait_for_file(&self, name: &str, part: &str) {
        let read = || std::fs::read_to_string(self.sandbox.path(name)).ok();
        wait_for(name, || read().filter(|text| text.contains(part)));
    }

    pub fn press(&self, keys: &str) {
        self.act(&format!("key {keys}"));
    }

    /// Types a line.
    pub fn enter(&self, text: &str) {
        self.xdotool(&["type", text]).unwrap();
        self.press("Return");
    }

    pub fn point_at(&self, [x, y]: [usize; 2]) {
        self.act(&format!("mousemove {x} {y}"));
    }

    pub fn click(&self, [x, y]: [usize; 2]) {
        self.act(&format!("mousemove {x} {y} click 1"));
    }

    pub fn drag(&self, [x, y]: [usize; 2], [to_x, to_y]: [usize; 2]) {
        self.act(&format!("mousemove {x} {y} mousedown 1 mousemove {to_x} {to_y} mouseup 1"));
    }

    /// The places on the screen whose red, green and blue pass a test, in rows from the top.
    pub fn pixels(&self, passes: impl Fn([u8; 3]) -> bool) -> Vec<[usize; 2]> {
        // An XWD file ends in its pixels, here as blue, green, red and a spare byte.
        let file = std::fs::read(self.sandbox.path("Xvfb_screen0")).unwrap();
        let pixels = file[file.len() - 4 * SIZE[0] * SIZE[1]..].chunks_exact(4).enumerate();
        let found = pixels.filter(|(_, pixel)| passes([pixel[2], pixel[1], pixel[0]]));
        found.map(|(index, _)| [index % SIZE[0], index / SIZE[0]]).collect()
    }
}
