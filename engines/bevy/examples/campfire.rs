//! The least that plays an effect.

use bevy::prelude::*;
use bevy_emberwire::prelude::*;

fn main() -> AppExit {
    App::new()
        .add_plugins((DefaultPlugins, EmberwirePlugin))
        .insert_resource(ClearColor(Color::BLACK))
        .add_systems(Startup, setup)
        .run()
}

fn setup(mut commands: Commands, assets: Res<AssetServer>) {
    commands.spawn((Camera3d::default(), Transform::from_xyz(1.0, 1.0, 4.0)));
    commands.spawn((
        EffectPlayer::new(assets.load("campfire.plan.ron")),
        Transform::from_xyz(1.0, 0.0, 0.0),
    ));
}
