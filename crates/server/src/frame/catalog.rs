use tallyhouse_api::{List, phase::*, product::*};
use tallyhouse_engine::{phases, products};

use crate::routing::Routes;

pub fn add(routes: &mut Routes) {
    routes.add::<CreateProduct>(|op, [], call| Ok(products::view(op, &products::create(op, call.over(&None)?)?)));
    routes.add::<UpdateProduct>(|op, [id], call| {
        let product = products::find(op, &id)?;
        let draft = call.over(&Some(products::view(op, &product)))?;
        Ok(products::view(op, &products::update(op, product, draft)?))
    });
    routes.add::<GetProduct>(|op, [id], _| Ok(products::view(op, &products::find(op, &id)?)));
    routes.add::<ListProducts>(|op, [], call| call.list(|query| products::list(op, query)));
    routes.add::<SearchProducts>(|op, [], call| {
        let List { meta, data } = call.list(|query| products::list(op, query))?;
        Ok(FoundProducts { meta, products: data.clone(), data })
    });
    routes.add::<DeleteProduct>(|op, [id], _| products::delete(op, products::find(op, &id)?));
    routes.add::<GetProductUses>(|op, [id], _| products::uses(op, &products::find(op, &id)?));

    routes.add::<ListPhases>(|op, [id], _| Ok(listed(phases::list(op, &products::find(op, &id)?)?, id, None)));
    routes.add::<CreatePhase>(|op, [id], call| {
        let product = products::find(op, &id)?;
        phases::create(op, &product, call.over(&phases::slot(op, &product, None)?)?)
    });
    routes.add::<GetPhase>(|op, [id, phase_id], _| {
        let product = products::find(op, &id)?;
        Ok(phases::view(op, &product, &phases::find(op, &product, &phase_id)?))
    });
    routes.add::<UpdatePhase>(|op, [id, phase_id], call| {
        let product = products::find(op, &id)?;
        let phase = phases::find(op, &product, &phase_id)?;
        phases::update(op, &product, &phase, call.over(&phases::slot(op, &product, Some(&phase))?)?)
    });
    routes.add::<DeletePhase>(|op, [id, phase_id], _| {
        phases::delete(op, phases::find(op, &products::find(op, &id)?, &phase_id)?)
    });
    routes.add::<ReplacePhases>(|op, [id], call| {
        let product = products::find(op, &id)?;
        let schedule = phases::replace(op, &product, call.over(&phases::list(op, &product)?)?)?;
        let count = schedule.len();
        Ok(listed(schedule, id, Some(count)))
    });
}

fn listed(phases: Vec<Phase>, product_id: String, updated_count: Option<usize>) -> Phases {
    Phases { meta: PhasesMeta { product_id, updated_count }, data: phases.clone(), phases }
}
