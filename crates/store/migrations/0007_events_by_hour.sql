-- A report over all payers reads the events at the ends of its range from this index alone. Within an
-- hour they are in order of arrival, so adding to it is an append however they are dated.
CREATE INDEX events_by_hour ON events (scope, meter, (dated / 3600000), seq, dated, value, unique_key);
DROP INDEX lots_by_meter;
