//! Towers hurl fireballs at you. Run with the arrow keys, and raise or drop the shield with the space bar.
//!
//! The three effects are graphs in `engines/effects`. Save one in the editor, and it changes in the running game.

use bevy::post_process::bloom::Bloom;
use bevy::prelude::*;
use bevy_emberwire::prelude::*;
use std::f32::consts::TAU;

const ARENA_RADIUS: f32 = 6.5;
const TOWERS: usize = 5;
const BODY_RADIUS: f32 = 0.35;
const SHIELD_RADIUS: f32 = 1.4;
/// Of the hero's middle.
const HEIGHT: f32 = 0.8;
/// In meters per second.
const RUNNING: f32 = 4.0;
const FLYING: f32 = 6.0;

#[derive(Resource)]
struct Effects {
    projectile: Handle<EffectAsset>,
    hit: Handle<EffectAsset>,
}

#[derive(Component, Default)]
struct Hero {
    wounds: u32,
}

#[derive(Component)]
struct Shield {
    is_up: bool,
    /// From 0 to 1.
    strength: f32,
}

#[derive(Component)]
struct Tower(Timer);

#[derive(Component)]
struct Fireball {
    velocity: Vec3,
}

fn main() -> AppExit {
    let assets = AssetPlugin { file_path: "../effects".into(), ..default() };
    App::new()
        .add_plugins((DefaultPlugins.set(assets), EmberwirePlugin))
        .insert_resource(ClearColor(Color::srgb(0.03, 0.035, 0.06)))
        .add_systems(Startup, (build_arena, start))
        .add_systems(Update, (run, work_shield, shoot, fly).chain())
        .run()
}

fn build_arena(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    commands.spawn((
        Camera3d::default(),
        Bloom::NATURAL,
        Transform::from_xyz(0.0, 5.5, 10.5).looking_at(Vec3::ZERO, Vec3::Y),
    ));
    commands.spawn((
        DirectionalLight { illuminance: 500.0, color: Color::srgb(0.6, 0.7, 1.0), ..default() },
        Transform::from_xyz(-2.0, 3.0, 1.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
    let [floor, stone] = [Color::srgb(0.4, 0.4, 0.43), Color::srgb(0.8, 0.75, 0.7)]
        .map(|color| materials.add(StandardMaterial { perceptual_roughness: 1.0, ..color.into() }));
    commands.spawn((
        Mesh3d(meshes.add(Plane3d::new(Vec3::Y, Vec2::splat(100.0)))),
        MeshMaterial3d(floor),
        EffectCollider::plane(),
    ));
    let pillar = meshes.add(Cuboid::new(0.7, 1.4, 0.7));
    for share in (0..TOWERS).map(|index| index as f32 / TOWERS as f32) {
        let mut reload = Timer::from_seconds(2.0, TimerMode::Repeating);
        reload.set_elapsed(reload.duration().mul_f32((share * 2.0).fract()));
        let place = Quat::from_rotation_y(share * TAU) * Vec3::new(0.0, 0.7, -ARENA_RADIUS);
        commands.spawn((
            Tower(reload),
            Mesh3d(pillar.clone()),
            MeshMaterial3d(stone.clone()),
            EffectCollider::cuboid(0.7, 1.4, 0.7),
            Transform::from_translation(place),
        ));
    }
}

fn start(
    mut commands: Commands,
    assets: Res<AssetServer>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    commands.insert_resource(Effects {
        projectile: assets.load("projectile.ron"),
        hit: assets.load("hit.ron"),
    });
    commands.spawn((
        Hero::default(),
        Mesh3d(meshes.add(Capsule3d::new(BODY_RADIUS, 2.0 * (HEIGHT - BODY_RADIUS)))),
        MeshMaterial3d(materials.add(Color::srgb(0.85, 0.8, 0.7))),
        Transform::from_xyz(0.0, HEIGHT, 0.0),
        children![(
            Shield { is_up: true, strength: 0.0 },
            EffectPlayer::new(assets.load("shield.ron")).with("color", Color::srgb(0.3, 0.75, 1.0)),
        )],
    ));
}

fn run(
    keys: Res<ButtonInput<KeyCode>>,
    time: Res<Time>,
    mut hero: Single<&mut Transform, With<Hero>>,
) {
    let axis = |less, more| f32::from(keys.pressed(more)) - f32::from(keys.pressed(less));
    let way = Vec2::new(
        axis(KeyCode::ArrowLeft, KeyCode::ArrowRight),
        axis(KeyCode::ArrowUp, KeyCode::ArrowDown),
    );
    let place = hero.translation.xz() + way.normalize_or_zero() * RUNNING * time.delta_secs();
    hero.translation = place.clamp_length_max(ARENA_RADIUS - 2.0).extend(HEIGHT).xzy();
}

fn work_shield(
    keys: Res<ButtonInput<KeyCode>>,
    time: Res<Time>,
    shield: Single<(&mut Shield, &mut EffectPlayer)>,
) {
    let (mut shield, mut effect) = shield.into_inner();
    shield.is_up ^= keys.just_pressed(KeyCode::Space);
    let change = if shield.is_up { 3.0 } else { -5.0 } * time.delta_secs();
    shield.strength = (shield.strength + change).clamp(0.0, 1.0);
    effect.set("strength", shield.strength);
}

fn shoot(
    mut commands: Commands,
    time: Res<Time>,
    effects: Res<Effects>,
    hero: Single<&Transform, With<Hero>>,
    mut towers: Query<(&mut Tower, &Transform)>,
) {
    for (mut tower, transform) in &mut towers {
        if tower.0.tick(time.delta()).just_finished() {
            let muzzle = transform.translation + Vec3::Y;
            commands.spawn((
                Fireball { velocity: (hero.translation - muzzle).normalize_or_zero() * FLYING },
                EffectPlayer::new(effects.projectile.clone()),
                EffectLights::default(),
                LingerOnDespawn,
                Transform::from_translation(muzzle),
            ));
        }
    }
}

fn fly(
    mut commands: Commands,
    time: Res<Time>,
    effects: Res<Effects>,
    hero: Single<(&mut Hero, &Transform), Without<Fireball>>,
    shield: Single<(&Shield, &mut EffectPlayer)>,
    mut window: Single<&mut Window>,
    mut fireballs: Query<(Entity, &Fireball, &mut Transform)>,
) {
    let ((mut hero, body), (shield, mut bubble)) = (hero.into_inner(), shield.into_inner());
    let is_guarded = shield.strength > 0.5;
    let radius = if is_guarded { SHIELD_RADIUS } else { BODY_RADIUS };
    for (entity, fireball, mut transform) in &mut fireballs {
        transform.translation += fireball.velocity * time.delta_secs();
        let offset = transform.translation - body.translation;
        let (place, normal) = if offset.length() < radius {
            let normal = offset.normalize_or(Vec3::Y);
            let place = body.translation + normal * radius;
            if is_guarded {
                bubble.trigger("hit", place);
            } else {
                hero.wounds += 1;
                window.title = format!("Wounds: {}", hero.wounds);
            }
            (place, normal)
        } else if transform.translation.y < 0.0 {
            (transform.translation.with_y(0.05), Vec3::Y)
        } else {
            continue;
        };
        commands.entity(entity).despawn();
        commands.spawn((
            EffectPlayer::new(effects.hit.clone()),
            EffectLights::default(),
            DespawnWhenFinished,
            Transform::from_translation(place)
                .with_rotation(Quat::from_rotation_arc(Vec3::Y, normal)),
        ));
    }
}
