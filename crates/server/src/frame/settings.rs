use tallyhouse_api::{overview::*, sandbox::*, settings::*, zone::*};
use tallyhouse_engine::{overview, sandbox, settings, to_json};

use crate::routing::{Handler, Routes};

pub fn add(routes: &mut Routes) {
    routes.add::<GetOverview>(|op, [], _| overview::overview(op));
    routes.add::<SearchAll>(|op, [], call| overview::search(op, &call.request()?.0));
    routes.add::<GetTestClock>(|op, [], _| sandbox::clock(op));
    routes.insert::<SetTestClock>(Handler::Stepped(|engine, caller, incoming| {
        to_json(&engine.move_clock(caller, &incoming.params)?)
    }));
    routes.add::<ResetSandbox>(|op, [], _| sandbox::reset(op));
    routes.add::<GetSettings>(|op, [], _| settings::view(op));
    routes.add::<GetTimeZone>(|op, [], _| Ok(settings::time_zone(op)));
    routes.add::<UpdateSettings>(|op, [], call| {
        settings::update(op, call.over_checking(&settings::view(op)?, "time_zone", settings::zone_named)?)
    });
}
