use super::*;

/// The alpha of each frame, in rows.
fn frames(name: &str) -> Vec<Vec<Vec<u8>>> {
    let (texture, count) = (painted_texture(name).unwrap(), painted_frames(name) as usize);
    let [width, height] = [texture.width, texture.height].map(|side| side as usize / count);
    let frame = |index: usize| {
        let rows = texture.pixels.chunks(width * count).skip(index / count * height).take(height);
        let own = |row: &[[u8; 4]]| {
            row[index % count * width..][..width].iter().map(|it| it[3]).collect()
        };
        rows.map(own).collect()
    };
    (0..count * count).map(frame).collect()
}

#[test]
fn every_shape_has_a_core_and_is_clear_at_its_border() {
    for (name, ..) in PAINTED.iter().filter(|(.., painter)| !matches!(painter, Painter::Pattern(_)))
    {
        for rows in frames(name) {
            assert!(rows.concat().into_iter().max() > Some(220), "{name}");
            let sides = rows.iter().flat_map(|row| [row[0], row[row.len() - 1]]);
            // A band has no ends.
            let sides = Vec::from_iter(sides.filter(|_| *name != "band"));
            let border = [&rows[0][..], &rows[rows.len() - 1], &sides].concat();
            assert_eq!(border.into_iter().max(), Some(0), "{name}");
        }
    }
}

#[test]
fn a_pattern_repeats_and_spans_most_values() {
    for (name, _, painter) in PAINTED {
        let Painter::Pattern(gray) = painter else { continue };
        for along in (0..50).map(|at| at as f32 / 25.0 - 1.0) {
            for [one, other] in
                [[vec2(-1.0, along), vec2(1.0, along)], [vec2(along, -1.0), vec2(along, 1.0)]]
            {
                assert!((gray(one) - gray(other)).abs() < 1e-3, "{name} at {one}");
            }
        }
        let reds = Vec::from_iter(painted_texture(name).unwrap().pixels.iter().map(|it| it[0]));
        assert!(reds.iter().min() < Some(&90) && reds.iter().max() > Some(&245), "{name}");
    }
}

#[test]
fn a_stroke_is_as_large_as_its_closed_form() {
    let stroke =
        fields::Stroke { ends: [vec2(-1.0, -0.3), vec2(0.6, 0.4)], width: 0.2, height: 0.5 };
    let length = stroke.ends[0].distance(stroke.ends[1]);
    let volume = fields::draw(&[stroke], [200, 100]).iter().sum::<f32>() / 2500.0;
    // A prism, and half a cone at each end.
    let exact = 0.5 * (length * 0.2 + std::f32::consts::PI * 0.04 / 3.0);
    assert!((volume / exact - 1.0).abs() < 0.01, "{volume} is not {exact}");
}
