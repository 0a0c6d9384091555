"""Constants that change speed or quality, but no rule of the model."""

from typing import NamedTuple


class Tuning(NamedTuple):
    """A named tuple, so that kernels can read it too. Node limits, unlike seconds, give one result on any machine."""

    # Connection scan
    usual_loss: int = 20 * 60  # seconds behind the plan at which the first search aims
    first_slack: float = 1200.0  # seconds above that guess; a tight ceiling scans little and mostly succeeds
    slack_growth: float = 2.0  # after a failure, so that all attempts together cost about twice the last
    most_aimed_at: int = 200  # with more destinations than this, a scan goes everywhere anyway
    longest_headway: int = 3600  # seconds; a scan's corridor is seldom wide enough to pass over a rarer train
    cached_sections: int = 100_000  # so few fit the processor's cache, and are visited as fast as they are checked ...
    longest_cached_headway: int = 1200  # ... unless trains come this often
    most_edges_compared: int = 16  # a section with more has rules for single trips, and is like no other
    edge_landmarks: int = 24  # bounds for unpopular destinations; each costs a pass over the stations
    most_landmark_distances: int = 6_000_000  # a second's work and 12 MB, whatever the network's size

    # Two threads
    least_for_threads: int = 10_000_000  # requests × sections in a horizon; less is over before a thread wakes
    least_priced_for_threads: int = 800_000  # the same at dual prices, which make scans slower; cut in two
    parts: int = 6  # into which work is cut, so that both threads end at about the same time
    looks_ahead: int = 300  # greedy searches for this part of all groups at once; with more, fewer routes hold
    fewest_ahead: int = 48  # groups

    # Between two looks at the clock
    greedy_batch: int = 2048  # groups
    search_batch: int = 64  # groups, in the slower Pareto scan and enumeration
    largest_batch: int = 4096  # groups, in pricing and local search ...
    sections_a_search: int = 250_000_000  # ... or fewer on a large network: groups × sections in a horizon
    observer_seconds: float = 0.1  # between two calls of an observer, when there is nothing new to show

    # Column generation
    negligible_cost: float = 1e-6  # minutes a passenger; above the solver's tolerances and below any real difference
    precision: float = 2e-5  # minutes a passenger that tolerances and tie-breakers may hide
    most_for_exact_master: int = 2000  # groups; up to here the LP is solved to that precision, for exact dual prices
    master_gap: float = 0.2  # share of the allowed gap within which a larger LP counts as solved
    most_rounds: int = 20  # before a plan is made, whether or not the LP is solved
    restricted_gap: float = 0.01  # of what the last pricing found to gain; a round's sweeps stop within it
    master_share: float = 0.7  # of the time limit, so that some is left to turn the LP into a plan
    overrun_share: float = 0.03  # of the time limit, kept back because HiGHS overruns its own a little
    small_pool: int = 20_000  # columns; up to here none is dropped
    columns_kept: int = 6  # for each group, besides those in use

    # Method of multipliers
    stiffness: float = 0.1  # minutes of price for each passenger too many; with much more, prices oscillate
    stiffer_from: float = 100.0  # minutes; a dearer arc's penalty grows with its price, which may have far to go
    patience: int = 8  # sweeps in which a price moves one way, after which its penalty grows ...
    haste: float = 1.1  # ... by this factor in each further one
    least_excess: float = 0.1  # passengers; a price that moves for fewer is as good as settled
    most_haste: int = 60  # such sweeps
    sweeps_a_look: int = 25  # between two looks at the gap and the clock
    looks_a_round: int = 6  # between two pricings
    price_drift: float = 3.0  # minutes that a route's price is taken to move in a sweep ...
    longest_rest: int = 8  # ... so a group with no close second choice sits out up to so many

    # From the LP to a plan
    whole_first: tuple[int, ...] = (8, 5, 4, 3, 2)  # sizes from which groups are made whole, in this order
    rounding_stiffness: tuple[float, ...] = (1.0, 3.0, 0.3)  # for one attempt after the other
    sweeps_a_size: int = 3  # in the first attempt; later ones take longer
    roundings: int = 16  # attempts before each step of the enumeration; one costs a hundredth of that
    groups_a_rounding: int = 16  # ... but no more than one for so many groups: a tiny ILP is the faster way
    roundings_a_polish: int = 4  # a local search costs about as much as so many
    neighbourhood: int = 24  # groups that the ILP places again; with more, further roundings gain more in the time
    neighbourhood_from: float = 0.5  # of the allowed gap; a plan that is closer to its bound has little to gain
    neighbourhood_nodes: int = 1  # this ILP is a heuristic; the enumeration does the proving
    stranding_parts: tuple[int, ...] = (1, 2, 3)  # of the penalty, to which prices are rounded to bound the stranded

    # Enumeration by reduced cost
    first_enforced: int = 18  # arcs, the dearest; the ILP takes about four times as long with twice as many
    enforced_growth: int = 2  # after a step that did not close the gap
    sections_a_batch: int = 4_000_000  # scanned between two looks at the clock
    first_routes: int = 256  # for each group; raised fourfold while the list is what limits the bound
    most_routes: int = 2**15  # for each group; no ILP over more is solved in time
    routes_a_second: int = 10_000  # what PuLP and HiGHS can take in before they look at the clock
    labels_a_route: int = 200  # room for the partial routes that lead to each whole one
    most_labels: int = 200_000  # bounds the memory of one enumeration

    # Play-out
    planner_labels: int = 40_000_000  # sections × destinations that the journey planner keeps: 320 MB at most
    usual_regret: float = 60.0  # minutes lost by missing a train, where that is too unlikely to be worked out
    seated_risk: float = 0.2  # of being the one left behind, for someone seated against someone who boards
    near_limit: float = 0.15  # share of the seats, beyond three deviations, within which a section is at risk

    # Robust advice
    robust_rounds: int = 14  # the cost has settled by then
    robust_draws: int = 48  # in a round; fewer make the estimated loads noisy
    caution: float = 2.5  # factor on the penalty for being left behind; spares a tenth more people for 1% of the gain
    unadvised_min: float = 5.0  # a group is left unadvised only if that saves more than this for each passenger

    # Announcements
    announcing_draws: int = 48  # on which lists are compared
    group_draws: int = 70_000  # groups × draws in one comparison, so that large cases take fewer draws
    fewest_draws: int = 6
    departures_after_own: int = 3 * 3600  # how much later than people's own train an announced one may leave
    most_departures: int = 60  # from one place
    most_pairs: int = 30_000_000  # of hearers and rides, each priced in every round; beyond it small places go
    rides_refined: int = 60  # a round; those with the best linear estimate
    lists_played: int = 6  # a round; those with the best refined estimate
    swap_rounds: int = 12
    failed_rounds: int = 3  # in a row, after which adding ends; each makes the estimates more cautious
    least_saving: float = 0.12  # share of the mean saving, below which an announcement is not worth saying
    longest_wait: int = 4 * 3600  # beyond their own train, that over a third of a place's people may be told to wait
    crowd: int = 100  # passengers who board at one station ...
    crowds_an_announcement: int = 2  # ... and how many such stations earn one; a single cancellation stays at eight
    reporting_play_outs: float = 2.5  # the time kept back for the report, as a multiple of silence's play-out
    saving_group_draws: int = 2_000_000  # groups × draws × announcements, to measure what each saves: about a second
    group_draws_a_second: int = 200_000  # of the time limit, for a reported play-out: about an eighth of that limit


TUNING = Tuning()
