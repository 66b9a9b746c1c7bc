use tallyhouse_api::settings::{GetSettings, UpdateSettings};
use tallyhouse_engine::settings;

use super::Routes;

pub fn add(routes: &mut Routes) {
    routes.add::<GetSettings>(|op, [], _| settings::view(op));
    routes.add::<UpdateSettings>(|op, [], call| {
        settings::update(op, call.over_checking(&settings::view(op)?, "time_zone", settings::zone_named)?)
    });
}
