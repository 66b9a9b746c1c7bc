//! Meters, events, credits and reports.

use tallyhouse_api::{credit::*, event::*, meter::*, report::*};
use tallyhouse_engine::{Result, credits, meters, reports, usage};

use crate::routing::{ApiError, Routes};

pub fn add(routes: &mut Routes) {
    routes.add::<CreateMeter>(|op, [], call| {
        let draft = call.over_checking(&None, "event_name", |name| meters::check_name_is_free(op, name))?;
        meters::view(op, &meters::create(op, draft)?)
    });
    routes.add::<UpdateMeter>(|op, [id], call| {
        let meter = meters::find(op, &id)?;
        let draft = call.over(&Some(meters::view(op, &meter)?))?;
        meters::view(op, &meters::update(op, meter, draft)?)
    });
    routes.add::<PreviewMeter>(|op, [id], call| {
        let meter = meters::find(op, &id)?;
        meters::repricing(op, &meter, call.over(&Some(meters::view(op, &meter)?))?)
    });
    routes.add::<GetMeter>(|op, [id], _| meters::view(op, &meters::find(op, &id)?));
    routes.add::<ListMeters>(|op, [], call| call.list(|query| meters::list(op, query)));

    routes.add::<RecordEvent>(|op, [], call| {
        usage::view(op, &usage::record(op, Submitted::read(call.unparsed(), op.context()))?.event)
    });
    routes.add::<RecordEvents>(|op, [], call| {
        Ok(BatchResults {
            data: usage::record_batch(op, &call.request()?.events)?.into_iter().map(batch_result).collect(),
        })
    });
    routes.add::<GetEvent>(|op, [id], call| usage::view(op, &usage::find(op, &id, &call.request()?)?));
    routes.add::<CorrectEvent>(|op, [id], call| {
        let correction = call.request()?;
        usage::view(op, &usage::correct(op, usage::find(op, &id, &correction.lookup)?, &correction)?)
    });
    routes.add::<DeleteEvent>(|op, [id], call| usage::delete(op, &usage::find(op, &id, &call.request()?)?));
    routes.add::<ListEvents>(|op, [], call| call.list(|query| usage::list(op, query)));

    routes.add::<IssueCredit>(|op, [], call| credits::view(op, &credits::issue(op, &call.request()?)?));
    routes.add::<GetCredit>(|op, [id], _| credits::view(op, &credits::find(op, &id)?));
    routes.add::<UpdateCredit>(|op, [id], call| {
        credits::view(op, &credits::update(op, credits::find(op, &id)?, &call.request()?)?)
    });
    routes.add::<VoidCredit>(|op, [id], _| credits::view(op, &credits::void(op, credits::find(op, &id)?)?));
    routes.add::<ListCredits>(|op, [], call| call.list(|query| credits::list(op, query)));
    routes.add::<ListCreditEntries>(|op, [id], call| {
        call.list(|query| credits::entries(op, &credits::find(op, &id)?, query.paging))
    });

    routes.add::<GetPayerReport>(|op, [], call| reports::for_meters(op, None, &call.request()?.0));
    routes.add::<GetMeterReport>(|op, [event_name], call| reports::for_meter(op, &event_name, &call.request()?));
    routes.add::<GetMetersReport>(|op, [], call| {
        let asked = call.request()?;
        reports::for_meters(op, Some(&asked.event_names), &asked.query)
    });
    routes.add::<GetUsageSeries>(|op, [], call| reports::series(op, &call.request()?));
}

pub(super) fn batch_result(outcome: Result<usage::Receipt>) -> BatchResult {
    match outcome {
        Ok(usage::Receipt { id, repeat, billable }) => {
            let status = if repeat { BatchStatus::Duplicate } else { BatchStatus::Created };
            BatchResult { status, id: Some(id), billable: Some(billable), error: None }
        }
        Err(error) => BatchResult {
            status: BatchStatus::Rejected,
            id: None,
            billable: None,
            error: Some(*ApiError::from(error).body),
        },
    }
}
