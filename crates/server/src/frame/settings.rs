use tallyhouse_api::{sandbox::*, settings::*};
use tallyhouse_engine::{sandbox, settings, to_json};

use crate::routing::{Handler, Routes};

pub fn add(routes: &mut Routes) {
    routes.add::<GetTestClock>(|op, [], _| sandbox::clock(op));
    routes.insert::<SetTestClock>(Handler::Stepped(|engine, caller, incoming| {
        to_json(&engine.move_clock(caller, &incoming.params)?)
    }));
    routes.add::<ResetSandbox>(|op, [], _| sandbox::reset(op));
    routes.add::<GetSettings>(|op, [], _| settings::view(op));
    routes.add::<UpdateSettings>(|op, [], call| {
        settings::update(op, call.over_checking(&settings::view(op)?, "time_zone", settings::zone_named)?)
    });
}
