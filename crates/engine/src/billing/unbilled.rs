//! A payer's unbilled usage, and what it is worth.

use std::collections::{BTreeMap, HashMap};

use tallyhouse_core::{
    decimal::{Markup, Quantity, UnitPrice},
    money::Money,
    time::{Instant, Range},
    usage::{Aggregation, pool_cycle, worth},
};
use tallyhouse_store::{Invoice, InvoiceLine, Json, Key, Lot, LotState, Meter, Metered, Payer, Pool, Subscription};

use super::{
    Charge, Occasion, Portion,
    occasion::{Pools, Take},
    period, subtotal,
};
use crate::{Error, Op, Result, usage};

pub(crate) struct Unbilled<'a> {
    op: &'a Op<'a>,
    payer: Key<Payer>,
    /// By event name, each with its lots by hour.
    meters: Vec<(Meter, Vec<Lot>)>,
    /// The live ones, oldest first.
    pub subscriptions: Vec<Subscription>,
    /// For a forecast: the lots that earlier invoices will take, each up to a time.
    taken_until: HashMap<Key<Lot>, Instant>,
}

/// The payer's unbilled lots, by event name and then by hour.
pub(super) fn lots_by_meter(op: &Op, payer: Key<Payer>) -> Result<Vec<(Meter, Vec<Lot>)>> {
    let mut lots = op.books.unbilled_lots(payer)?;
    lots.sort_by_key(|lot| (lot.meter, lot.hour));
    let with_meter = |lots: &[Lot]| Ok((op.books.get(lots[0].meter)?, lots.to_vec()));
    let mut meters = lots.chunk_by(|a, b| a.meter == b.meter).map(with_meter).collect::<Result<Vec<_>>>()?;
    meters.sort_by(|(a, _), (b, _)| a.event_name.cmp(&b.event_name));
    Ok(meters)
}

/// What each lot has in its range. Events are read only for the lots that their range cuts through.
pub(super) fn portions<'l>(op: &Op, lots: impl Iterator<Item = (&'l Lot, Range)>) -> Result<Vec<Portion>> {
    let mut portions = Vec::new();
    for (lot, range) in lots.filter(|(lot, range)| !lot.span().overlap(*range).is_empty()) {
        let mut part = lot.clone();
        if lot.span().overlap(range) != lot.span() {
            let events = op.books.events_in(lot, range)?;
            part.events = events.len() as i64;
            part.value = events.iter().map(|event| event.value).sum();
            part.credited = events.iter().map(|event| event.credited).sum();
        }
        portions.extend((part.events > 0).then_some(Portion { lot: part, range }));
    }
    Ok(portions)
}

impl<'a> Unbilled<'a> {
    pub fn of(op: &'a Op<'a>, payer: Key<Payer>) -> Result<Self> {
        let (meters, subscriptions) = (lots_by_meter(op, payer)?, op.books.live_subscriptions(payer)?);
        Ok(Self { op, payer, meters, subscriptions, taken_until: HashMap::new() })
    }

    /// One charge for each meter that has events to take.
    pub fn charges(&self, occasion: Occasion) -> Result<Vec<Charge>> {
        let mut charges = self.priced(occasion)?;
        for Charge { line, portions } in &mut charges {
            let Range { start, end } =
                period::covering(self.op, portions, occasion.period(self.op.now, &self.op.zone))?;
            (line.period_start, line.period_end) = (Some(start), Some(end));
        }
        Ok(charges)
    }

    /// What those come to.
    pub fn worth(&self, occasion: Occasion) -> Result<Money> {
        Ok(subtotal(&self.priced(occasion)?)?)
    }

    /// The charges without their periods, which can take more reading.
    fn priced(&self, occasion: Occasion) -> Result<Vec<Charge>> {
        let charge =
            |(meter, lots): &(Meter, Vec<Lot>)| self.charge(meter, lots, occasion.take(meter, &self.subscriptions));
        self.meters.iter().filter_map(|meter| charge(meter).transpose()).collect()
    }

    /// Leaves out of later charges what `occasion` will take when it comes.
    pub fn pass(&mut self, occasion: Occasion) -> Result<()> {
        let mut charges = self.priced(occasion)?;
        // Only a renewal makes an invoice for nothing, though a month's end also settles what is free.
        if subtotal(&charges)? == Money::ZERO && !matches!(occasion, Occasion::Renewal(_)) {
            let is_free = |Json(metered): &Json<Metered>| metered.unit_price == UnitPrice::ZERO;
            charges
                .retain(|charge| matches!(occasion, Occasion::MonthEnd(_)) && charge.line.metered.iter().all(is_free));
        }
        let taken = charges.iter().flat_map(|charge| &charge.portions);
        self.taken_until.extend(taken.map(|portion| (portion.lot.key, portion.range.end)));
        if let Occasion::Cancellation(ended, _) = occasion {
            self.subscriptions.retain(|subscription| subscription.key != ended.key);
        }
        Ok(())
    }

    /// The line for all of one meter's usage, priced as `meter` says rather than as it is stored.
    pub fn line_at(&self, meter: &Meter) -> Result<Option<InvoiceLine>> {
        let Some((_, lots)) = self.meters.iter().find(|(stored, _)| stored.key == meter.key) else { return Ok(None) };
        Ok(self.charge(meter, lots, Occasion::Everything.take(meter, &self.subscriptions))?.map(|charge| charge.line))
    }

    /// The date of the oldest event that credits did not wholly cover.
    pub fn oldest_charge(&self) -> Result<Option<Instant>> {
        let mut dates = Vec::new();
        for (meter, lots) in &self.meters {
            let is_owing = |lot: &&Lot| lot.is_billable(meter) && (lot.pooled || lot.units(meter) > lot.credited);
            let owing: Vec<_> = lots.iter().filter(is_owing).collect();
            for lot in owing.iter().take_while(|lot| lot.hour == owing[0].hour) {
                let events = self.op.books.events_in(lot, Range::ALL)?.into_iter();
                let owing =
                    events.filter(|event| usage::units(event, meter).is_none_or(|units| units > event.credited));
                dates.extend(owing.map(|event| event.dated).min());
            }
        }
        Ok(dates.into_iter().min())
    }

    fn charge(&self, meter: &Meter, lots: &[Lot], take: Take) -> Result<Option<Charge>> {
        let is_left = |lot: &&Lot| lot.is_billable(meter) && self.taken_until.get(&lot.key) < Some(&lot.span().end);
        let (pooled, mut additive): (Vec<&Lot>, Vec<&Lot>) = lots.iter().filter(is_left).partition(|lot| lot.pooled);
        let take = if pooled.is_empty() { take } else { take.all_with_pools() };
        additive.retain(|lot| !(take.skips_rebills && lot.state == LotState::Rebill));
        let mut portions = take.additive.map_or(Ok(Vec::new()), |range| self.portions(&additive, range))?;

        let mut billed = BTreeMap::<Markup, Quantity>::new();
        for Portion { lot, .. } in &portions {
            // Events that are billed together with a pool take the meter's markup, as the pool does.
            let markup = if pooled.is_empty() { lot.markup.or(meter.markup) } else { meter.markup };
            *billed.entry(markup.unwrap_or_default()).or_default() += lot.units(meter) - lot.credited;
        }
        let (last_event, mut pools) = (self.op.books.last_key()?, Vec::new());
        let has_free_lots = !lots.iter().all(|lot| lot.is_billable(meter));
        for range in self.pool_ranges(&pooled, take.pools) {
            let members = self.portions(&pooled, range)?;
            if !members.is_empty() {
                let pool = Pool { payer: self.payer, meter: meter.key, range, last_event, without_free: has_free_lots };
                let totals = members.iter().map(|portion| (portion.lot.events, portion.lot.value));
                *billed.entry(meter.markup.unwrap_or_default()).or_default() +=
                    mean_or_keys(self.op, meter, &pool, None, totals)?;
                pools.push((range.start.0, range.end.0));
                portions.extend(members);
            }
        }
        if portions.is_empty() {
            return Ok(None);
        }

        let billed: Vec<_> = billed
            .into_iter()
            .filter(|(_, units)| *units > Quantity::ZERO)
            .map(|(markup, units)| (units, markup))
            .collect();
        let too_much = |_| {
            let reason =
                format!("The usage of {} comes to more money than can be recorded. Check its price.", meter.label());
            Error::conflict("amount_too_large", reason)
        };
        let line = InvoiceLine {
            key: Key::default(),
            invoice: Key::default(),
            meter: Some(meter.key),
            description: meter.label().to_owned(),
            amount: worth(billed.iter().copied(), meter.price, meter.currency).map_err(too_much)?,
            period_start: None,
            period_end: None,
            metered: Some(Json(Metered {
                event_name: meter.event_name.clone(),
                unit_price: meter.price,
                credited: portions.iter().map(|portion| portion.lot.credited).sum(),
                billed,
                pools,
                last_event: last_event.0,
            })),
        };
        Ok(Some(Charge { line, portions }))
    }

    /// The ranges that could hold some of `lots`' events, in order.
    fn pool_ranges(&self, lots: &[&Lot], pools: Option<Pools>) -> Vec<Range> {
        let (before, subscribed) = match pools {
            None => return Vec::new(),
            Some(Pools::One(range)) => return vec![range],
            Some(Pools::Cycles { before, subscribed }) => (Range::before(before), subscribed),
        };
        // A cycle can end in the middle of a lot's hour, so both ends of the hour are looked at.
        let spans = lots.iter().map(|lot| lot.span().overlap(before)).filter(|span| !span.is_empty());
        let mut ranges: Vec<Range> = Vec::new();
        for at in spans.flat_map(|span| [span.start, span.end.plus_ms(-1)]) {
            if ranges.last().is_none_or(|last| last.end <= at) {
                ranges.push(pool_cycle(at, subscribed, &self.op.zone).overlap(before));
            }
        }
        ranges
    }

    fn portions(&self, lots: &[&Lot], range: Range) -> Result<Vec<Portion>> {
        let untaken = |lot: &Lot| match self.taken_until.get(&lot.key) {
            Some(taken) => Range { start: range.start.max(*taken), ..range },
            None => range,
        };
        portions(self.op, lots.iter().map(|lot| (*lot, untaken(lot))))
    }
}

/// The usage of one pool, from the counts and sums of its events, which are on `invoice` or unbilled.
pub(crate) fn mean_or_keys(
    op: &Op,
    meter: &Meter,
    pool: &Pool,
    invoice: Option<Key<Invoice>>,
    totals: impl Iterator<Item = (i64, Quantity)>,
) -> Result<Quantity> {
    if meter.aggregation != Aggregation::Average {
        return Ok(Quantity::from_count(op.books.billable_keys(pool, invoice)?));
    }
    let (events, value) = totals.fold((0, Quantity::ZERO), |sum, part| (sum.0 + part.0, sum.1 + part.1));
    Ok(value.mean_of(events))
}
