// A choice at a closure takes the closure's place in the scenario that it was worked out for.
(() => {
  const { desk } = turnout;

  desk.commands.replace = ({ list, place, action, scenario }) => {
    if (scenario !== desk.view.scenario) return;
    const knownAt = desk.time.gtfs(desk.knownAt());
    desk.edit((edited) => {
      edited[list][Number(place)] = JSON.parse(action);
      edited.known_at = knownAt;
    });
    desk.part("tabs").querySelector("[aria-pressed=true]").focus(); // the button is about to go
  };
})();
