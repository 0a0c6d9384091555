// Never run. The type check fails if one of these mistakes stops being one.
(() => {
  const { desk, element, tr, trn } = turnout;
  const run = desk.selected();

  // @ts-expect-error: a misspelt member
  desk.selcted();
  // @ts-expect-error: a misspelt member, assigned
  desk.anwser = null;
  // @ts-expect-error: a misspelt field of the server's data
  desk.time.show(run.departures[0]);
  // @ts-expect-error: a wrong argument
  desk.time.show("08:00");
  // @ts-expect-error: no such field in the address
  desk.go({ trian: run.key });
  // @ts-expect-error: no such event
  desk.on("view anwser", () => {});
  // @ts-expect-error: no such name
  trunout.number(1);
  // @ts-expect-error: an address without its slash
  turnout.address("risk");
  // @ts-expect-error: a div cannot be disabled
  element("div").disabled = true;

  // @ts-expect-error: no fields
  tr("{train} is late.");
  // @ts-expect-error: a field is missing
  tr("{train} ends at {station}.", { train: run.label });
  // @ts-expect-error: a field too many
  tr("{train} is late.", { train: run.label, station: "" });
  // @ts-expect-error: the plural's field is missing
  trn("One stop", "{n} stops to {station}", 2);
})();
