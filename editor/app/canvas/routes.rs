//! The paths of all wires. One that would pass behind a card goes around it.

use super::detour;
use super::wire::{Stop, WirePath};
use crate::app::diagram::{Diagram, Link};
use egui::{Pos2, Rect, Vec2};
use std::time::{Duration, Instant};

/// How long one frame may look for detours.
const FRAME_BUDGET: Duration = Duration::from_millis(8);

/// A wire from one of its stops to the next.
#[derive(Clone)]
pub struct Leg {
    /// An index into the diagram's links.
    pub link: usize,
    /// How many reroute points come before it.
    pub index: usize,
    pub path: WirePath,
    /// Whether it passes no card. Otherwise it is drawn over them.
    pub is_clear: bool,
    ends: [Stop; 2],
    /// Those of a detour.
    corners: Vec<Pos2>,
}

impl Leg {
    /// The plain curves of a link whose cards have these top left corners.
    pub fn all(diagram: &Diagram, link: usize, corners: [Pos2; 2], points: &[Pos2]) -> Vec<Self> {
        let Link { from, to, output, input, .. } = diagram.links[link];
        let output = &diagram.cards[from].outputs[output];
        let start = Stop::port(corners[0] + output.offset, output.is_chain());
        let end =
            Stop::port(corners[1] + diagram.cards[to].inputs[input].offset, output.is_chain());
        let places = [&[start.at], points, &[end.at]].concat();
        let between = places.array_windows().map(|&[before, at, after]| {
            let way = after - before;
            let axis = if way.y.abs() > way.x.abs() { Vec2::Y } else { Vec2::X };
            Stop { at, heading: axis * way.dot(axis).signum() }
        });
        let stops = Vec::from_iter([start].into_iter().chain(between).chain([end]));
        let leg = |(index, &ends): (usize, &[Stop; 2])| {
            let path = WirePath::curved(ends[0], ends[1]);
            Self { link, index, path, is_clear: false, ends, corners: Vec::new() }
        };
        stops.array_windows().enumerate().map(leg).collect()
    }

    fn take_detour(&mut self, corners: Vec<Pos2>) {
        (self.path, self.corners, self.is_clear) = (WirePath::around(&corners), corners, true);
    }
}

#[derive(Default)]
pub struct Routes {
    pub legs: Vec<Leg>,
    /// Counts the changes of `legs`.
    pub revision: u64,
    layout: u64,
    /// The cards and the notes.
    obstacles: Vec<Rect>,
    /// The legs that a detour is yet to be sought for, the shortest last.
    waiting: Vec<usize>,
}

impl Routes {
    pub fn update(&mut self, diagram: &Diagram) {
        if std::mem::replace(&mut self.layout, diagram.layout) != diagram.layout {
            self.start_over(diagram);
        }
        let deadline = Instant::now() + FRAME_BUDGET;
        while let Some(index) = self.waiting.pop() {
            let source = |leg: &Leg| &diagram.links[leg.link].source;
            let own = &self.legs[index];
            let others =
                self.legs.iter().filter(|it| !it.corners.is_empty() && source(it) != source(own));
            let taken = others.flat_map(|leg| leg.corners.array_windows().copied());
            if let Some(corners) = detour::find(own.ends, &self.obstacles, taken) {
                self.legs[index].take_detour(corners);
            }
            self.revision += 1;
            if Instant::now() > deadline {
                break;
            }
        }
    }

    pub fn is_busy(&self) -> bool {
        !self.waiting.is_empty()
    }

    /// Keeps the detours that are still needed and clear, so that an edit moves few wires.
    fn start_over(&mut self, diagram: &Diagram) {
        let mut detours = std::mem::take(&mut self.legs);
        detours.retain(|leg| !leg.corners.is_empty());
        self.obstacles = diagram.items().map(|(_, rect)| rect).collect();
        // A wire touches its own cards.
        let insides = Vec::from_iter(self.obstacles.iter().map(|rect| rect.shrink(1.0)));
        let is_clear = |path: &WirePath| !insides.iter().any(|&inside| path.crosses(inside));
        for (index, link) in diagram.links.iter().enumerate() {
            let corners = [link.from, link.to].map(|card| diagram.cards[card].rect.min);
            for mut leg in Leg::all(diagram, index, corners, &link.reroutes) {
                leg.is_clear = is_clear(&leg.path);
                let fits =
                    |old: &&Leg| !leg.is_clear && old.ends == leg.ends && is_clear(&old.path);
                if let Some(old) = detours.iter().find(fits) {
                    leg.take_detour(old.corners.clone());
                }
                self.legs.push(leg);
            }
        }
        self.waiting = (0..self.legs.len()).filter(|&leg| !self.legs[leg].is_clear).collect();
        let length = |leg: usize| self.legs[leg].path.bounds.size().length();
        self.waiting.sort_by(|&a, &b| length(b).total_cmp(&length(a)));
        self.revision += 1;
    }
}
