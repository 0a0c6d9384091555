// Hands a scenario file to the server, which checks it and answers with an edit.
(() => {
  const { desk, element, tr } = turnout;

  function send(file) {
    const reader = new FileReader();
    reader.onload = () => turnout.setProps("desk-file", { data: { name: file.name, contents: reader.result, at: Date.now() } });
    reader.onerror = () => desk.say(tr("{file} could not be read. Check that it is still there, and choose it again.", { file: file.name }), "bad");
    if (file.size <= desk.config.largest_file) reader.readAsDataURL(file);
    else desk.say(tr("{file} is too large to be a scenario. Choose a .json file that Turnout saved.", { file: file.name }), "bad");
  }

  desk.chooseFile = (accept, chosen) => {
    const input = element("input", { type: "file", accept, onchange: () => chosen(input.files[0]) });
    input.click();
  };

  desk.commands.load = () => desk.chooseFile(".json,application/json", send);
})();
