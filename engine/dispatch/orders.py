"""Care as totals: what to order where and by when, and how many may claim compensation."""

from dataclasses import dataclass

from engine.dispatch import lead_times
from engine.dispatch.needs import TAXI_M, TAXI_SEATS, Care
from engine.i18n import listing, tr, trn

LEAD_MIN = {
    Care.MEALS: lead_times.MEALS,
    Care.MEALS_ABOARD: lead_times.MEALS,
    Care.BEDS: lead_times.HOTEL,
    Care.TAXIS: lead_times.TAXI,
}
REFUNDS = 0.25, 0.5  # of the fare, from 60 and from 120 minutes: Article 19 of Regulation (EU) 2021/782


@dataclass(frozen=True)
class Order:
    care: Care
    count: int  # meals, beds or taxis
    passengers: int
    needed_from: int
    order_by: int  # never before the scenario is known

    @property
    def text(self) -> str:
        if self.care is Care.BEDS:
            return trn("{n} hotel bed", "{n} hotel beds", self.count)
        if self.care is Care.TAXIS:
            return trn("{n} taxi", "{n} taxis", self.count)
        return trn("{n} meal", "{n} meals", self.count)


@dataclass(frozen=True)
class PlaceOrders:
    """For one station, or for one train whose passengers wait nowhere long enough to be served."""

    station: int | None
    run: int | None
    place: str  # its name
    orders: tuple[Order, ...]  # the most urgent first
    text: str  # "Hannover Hbf: order 84 meals by 16:40 and 3 taxis by 22:10."

    @property
    def order_by(self) -> int:
        return self.orders[0].order_by

    @property
    def passengers(self) -> int:
        return sum(order.passengers for order in self.orders)

    @property
    def is_for_the_night(self) -> bool:
        return any(order.care in (Care.BEDS, Care.TAXIS) for order in self.orders)

    def count(self, care: Care) -> int:
        return sum(order.count for order in self.orders if order.care is care)


@dataclass(frozen=True)
class CareOrders:
    stations: list[PlaceOrders]  # the most urgent first
    trains: list[PlaceOrders]
    late_60: int  # passengers who are 60 to 119 minutes late
    late_120: int  # and those who are later, or do not arrive

    def total(self, care: Care) -> int:
        return sum(place.count(care) for place in self.stations + self.trains)

    def largest_first(self) -> list[PlaceOrders]:
        return sorted(self.stations + self.trains, key=lambda place: -place.passengers)

    def foremost(self, room: int) -> list[PlaceOrders]:
        """For a short list: the most urgent place and all with beds or taxis, then the largest while there is room."""
        largest = self.largest_first()
        urgent = min(largest, key=lambda place: place.order_by, default=None)
        needed = [place for place in largest if place is urgent or place.is_for_the_night]
        others = [place for place in largest if place not in needed]
        return sorted(needed + others[: max(0, room - len(needed))], key=lambda place: place.order_by)

    def refund(self, fare: float) -> float:
        """If all of them claim it, and paid this in the mean."""
        return fare * (REFUNDS[0] * self.late_60 + REFUNDS[1] * self.late_120)

    def compensation(self, fare: float | None = None) -> str:
        """With a sum only for a mean fare, in euros, that the user gave."""
        if not (self.late_60 or self.late_120):
            return tr("Nobody is 60 minutes late, so no compensation is due under Regulation (EU) 2021/782.")
        sentences = [
            trn(
                "{n} passenger is 60 to 119 minutes late and may claim 25% of the fare.",
                "{n} passengers are 60 to 119 minutes late and may claim 25% of the fare.",
                self.late_60,
            )
            * bool(self.late_60),
            trn(
                "{n} passenger is 120 minutes late or more and may claim 50% of the fare.",
                "{n} passengers are 120 minutes late or more and may claim 50% of the fare.",
                self.late_120,
            )
            * bool(self.late_120),
            tr("The rates are those of Regulation (EU) 2021/782."),
        ]
        if fare is not None:
            sentences.append(tr("At a fare of €{fare}, that is up to €{sum}.", fare=fare, sum=round(self.refund(fare))))
        return " ".join(filter(None, sentences))

    @property
    def assumptions(self) -> str:
        return tr(
            "Meals are for those 60 minutes late or more. Who would wait overnight gets a taxi for up to {km} km, "
            "{seats} to a taxi, or else a bed. "
            "Assumed notice: {meals} min for meals, {taxis} for taxis, {beds} for beds.",
            km=TAXI_M // 1000,
            seats=TAXI_SEATS,
            meals=lead_times.MEALS,
            taxis=lead_times.TAXI,
            beds=lead_times.HOTEL,
        )


def place_text(place: str, aboard: bool, deadlines: list[tuple[Order, str | None]]) -> str:
    """Each order comes with its time of day, or with None if it is due at once."""
    items = listing(
        tr("{order} by {time}", order=order.text, time=time) if time else tr("{order} now", order=order.text)
        for order, time in deadlines
    )
    if aboard:
        return tr("Aboard {train}: order {items}.", train=place, items=items)
    return tr("{station}: order {items}.", station=place, items=items)
