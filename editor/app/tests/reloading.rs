//! Hot reload follows a path, whatever becomes of the folders and links along it.

use super::*;
use std::fs;

fn textured(path: &str, files: &[(&str, &[u8])]) -> Rig {
    let effect = graph_text(&format!(
        r#"(id: "jet", kind: "rate_emitter"),
        (id: "draw", kind: "sprite_renderer", values: {{"texture": "{path}"}}, wires: {{"particles": "jet"}})"#
    ));
    Rig::with_files(&[&[("effect.ron", effect.as_bytes())], files].concat())
}

#[track_caller]
fn wait_for_width(rig: &mut Rig, width: u32) {
    rig.wait_for(|rig| rig.timeline().plan().textures.first().is_some_and(|it| it.width == width));
}

#[test]
fn a_folder_that_is_deleted_and_made_again_is_still_watched() {
    let mut rig = textured("art/fire/red.png", &[("art/fire/red.png", &png(2, 2))]);
    for (width, is_missed) in [(3, true), (5, false)] {
        fs::remove_dir_all(rig.path("art")).unwrap();
        if is_missed {
            rig.wait_for(|rig| rig.shows("error: "));
        }
        fs::create_dir_all(rig.path("art/fire")).unwrap();
        for width in [width, width + 1] {
            fs::write(rig.path("art/fire/red.png"), png(width, 1)).unwrap();
            wait_for_width(&mut rig, width);
        }
    }
    fs::create_dir_all(rig.path("new/fire")).unwrap();
    fs::write(rig.path("new/fire/red.png"), png(9, 1)).unwrap();
    fs::rename(rig.path("art"), rig.path("old")).unwrap();
    fs::rename(rig.path("new"), rig.path("art")).unwrap();
    wait_for_width(&mut rig, 9);
}

#[cfg(unix)]
#[test]
fn links_to_files_and_folders_are_followed_wherever_they_point() {
    for (path, link, targets) in [
        ("red.png", "red.png", ["one/red.png", "two/red.png"]),
        ("art/red.png", "art", ["one", "two"]),
    ] {
        let mut rig = textured(path, &[("one/red.png", &png(2, 1)), ("two/red.png", &png(4, 1))]);
        let point = |rig: &Rig, link: &str, target: &str| {
            std::os::unix::fs::symlink(target, rig.path("next")).unwrap();
            fs::rename(rig.path("next"), rig.path(link)).unwrap();
        };
        // The link that is pointed elsewhere is not in the graph's path, but behind another.
        point(&rig, link, "current");
        for (target, folder, width) in [(targets[0], "one", 2), (targets[1], "two", 4)] {
            point(&rig, "current", target);
            wait_for_width(&mut rig, width);
            fs::write(rig.path(folder).join("red.png"), png(width + 1, 1)).unwrap();
            wait_for_width(&mut rig, width + 1);
        }
    }
}

#[test]
fn a_graph_that_is_replaced_by_one_of_its_length_and_age_reloads() {
    let mut rig = Rig::new(FOUNTAIN);
    let modified = rig.path("effect.ron").metadata().unwrap().modified().unwrap();
    fs::write(rig.path("other.ron"), rig.read("effect.ron").replace(": 60", ": 70")).unwrap();
    let other = fs::File::options().write(true).open(rig.path("other.ron")).unwrap();
    other.set_modified(modified).unwrap();
    drop(other);
    fs::rename(rig.path("other.ron"), rig.path("effect.ron")).unwrap();
    rig.wait_for(|rig| rig.setting("jet", "rate") == Setting::Number(70.0));
}
