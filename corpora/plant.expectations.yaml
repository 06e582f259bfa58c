# The right attachments and roles for the sentences in plant/. They are model-labelled, and the
# sentences and ontologies/plant.ttl were written together, so this is a demonstration and a
# regression check, not a measure of accuracy on new text.
#
# attachments: a phrase, from its preposition to its object's head word -> the word that it modifies
# roles:       a predicate -> a role -> its filler's head word (only roles that leave no doubt)
version: 1
sentences:
  - text: "The operator blew down the boiler at 06:30."
    attachments: {"at 06:30": "blew"}
    roles: {"blew": {agent: "operator", time: "06:30"}}
  - text: "Priya inspected the boiler with the gauge glass and found scale on the tubes."
    attachments: {"with the gauge glass": "boiler", "on the tubes": "scale"}
    roles: {"inspected": {agent: "Priya"}}
  - text: "We cleaned the tubes with a rattler."
    attachments: {"with a rattler": "cleaned"}
    roles: {"cleaned": {agent: "We", patient: "tubes", instrument: "rattler"}}
  - text: "The fitter checked the steam trap with a stethoscope."
    attachments: {"with a stethoscope": "checked"}
    roles: {"checked": {agent: "fitter", instrument: "stethoscope"}}
  - text: "The trap was passing steam, so he replaced the trap with a spare."
    attachments: {"with a spare": "replaced"}
    roles: {"replaced": {agent: "he"}}
  - text: "Tested the safety valve with the easing lever."
    attachments: {"with the easing lever": "Tested"}
    roles: {"Tested": {instrument: "lever"}}
  - text: "It lifted at 11.5 bar."
    attachments: {"at 11.5 bar": "lifted"}
  - text: "The burner tripped twice during the night."
    attachments: {"during the night": "tripped"}
    roles: {"tripped": {time: "night"}}
  - text: "Tomasz cleaned the burner with the swirler and checked the flue with a sniffer."
    attachments: {"with the swirler": "burner", "with a sniffer": "checked"}
    roles: {"cleaned": {agent: "Tomasz", patient: "burner"}, "checked": {agent: "Tomasz", instrument: "sniffer"}}
  - text: "He did not find a leak in the flue."
    attachments: {"in the flue": "leak"}
  - text: "Opened the valve with the rising stem."
    attachments: {"with the rising stem": "valve"}
    roles: {"Opened": {patient: "valve"}}
  - text: "Dosed the feedwater with sulphite."
    attachments: {"with sulphite": "Dosed"}
    roles: {"Dosed": {instrument: "sulphite"}}
  - text: "The inspector examined the mud drum with a borescope."
    attachments: {"with a borescope": "examined"}
    roles: {"examined": {agent: "inspector", instrument: "borescope"}}
  - text: "She checked the welds for cracks and measured the shell with a thickness gauge."
    attachments: {"for cracks": "checked", "with a thickness gauge": "measured"}
    roles: {"checked": {agent: "She", goal: "cracks"}, "measured": {agent: "She", instrument: "gauge"}}
  - text: "The crew patched the furnace with castable."
    attachments: {"with castable": "patched"}
    roles: {"patched": {agent: "crew", patient: "furnace", instrument: "castable"}}
  - text: "Sealed the manway with rope."
    attachments: {"with rope": "Sealed"}
    roles: {"Sealed": {patient: "manway", instrument: "rope"}}
  - text: "Logged the crack in the refractory."
    attachments: {"in the refractory": "crack"}
  - text: "The boiler was returned to service at 15:45."
    attachments: {"to service": "returned", "at 15:45": "returned"}
    roles: {"returned": {theme: "boiler", time: "15:45"}}
  - text: "Checked the pump with the lantern ring."
    attachments: {"with the lantern ring": "pump"}
  - text: "Repacked the gland with graphite."
    attachments: {"with graphite": "Repacked"}
    roles: {"Repacked": {instrument: "graphite"}}
  - text: "Removed the impeller with a puller."
    attachments: {"with a puller": "Removed"}
    roles: {"Removed": {theme: "impeller", instrument: "puller"}}
  - text: "Replaced the impeller with the chipped vane."
    attachments: {"with the chipped vane": "impeller"}
  - text: "Inspected the pump with the flinger."
    attachments: {"with the flinger": "pump"}
  - text: "Aligned the motor with a laser."
    attachments: {"with a laser": "Aligned"}
    roles: {"Aligned": {instrument: "laser"}}
  - text: "Shimmed the motor with the soft foot."
    attachments: {"with the soft foot": "motor"}
  - text: "The duty pump tripped at 02:10 and the standby pump did not start."
    attachments: {"at 02:10": "tripped"}
    roles: {"tripped": {time: "02:10"}}
  - text: "Marta cleaned the strainer with a lance."
    attachments: {"with a lance": "cleaned"}
    roles: {"cleaned": {agent: "Marta", patient: "strainer", instrument: "lance"}}
  - text: "She blanked the line with a spade."
    attachments: {"with a spade": "blanked"}
    roles: {"blanked": {agent: "She", instrument: "spade"}}
  - text: "The fitters lifted the casing with a strop."
    attachments: {"with a strop": "lifted"}
    roles: {"lifted": {agent: "fitters", theme: "casing", instrument: "strop"}}
  - text: "They tightened the flange with a flogger."
    attachments: {"with a flogger": "tightened"}
    roles: {"tightened": {agent: "They", patient: "flange", instrument: "flogger"}}
  - text: "Greased the bearing with the nipple."
    attachments: {"with the nipple": "bearing"}
  - text: "Drained 40 litres of oil from the gearbox."
    attachments: {"from the gearbox": "Drained"}
    roles: {"Drained": {source: "gearbox"}}
  - text: "Topped up the gearbox with the breather."
    attachments: {"with the breather": "gearbox"}
  - text: "Replaced the coupling with the spider."
    attachments: {"with the spider": "coupling"}
  - text: "Measured the runout of a new shaft with a clock."
    attachments: {"with a clock": "Measured"}
    roles: {"Measured": {instrument: "clock"}}
  - text: "Reported the leak at the gland to the supervisor."
    attachments: {"at the gland": "leak", "to the supervisor": "Reported"}
    roles: {"Reported": {topic: "leak", recipient: "supervisor"}}
  - text: "The pump ran for 3 hours without vibration."
    attachments: {"for 3 hours": "ran", "without vibration": "ran"}
    roles: {"ran": {time: "hours"}}
  - text: "The operator sampled the bottom of the slop tank with a thief."
    attachments: {"with a thief": "sampled"}
    roles: {"sampled": {agent: "operator", instrument: "thief"}}
  - text: "Owen inspected the tank with the gooseneck."
    attachments: {"with the gooseneck": "tank"}
    roles: {"inspected": {agent: "Owen"}}
  - text: "He checked the bund for cracks."
    attachments: {"for cracks": "checked"}
    roles: {"checked": {agent: "He", goal: "cracks"}}
  - text: "The contractor cleaned the inside of the transfer line with a pig."
    attachments: {"with a pig": "cleaned"}
    roles: {"cleaned": {agent: "contractor", patient: "inside", instrument: "pig"}}
  - text: "We flushed the line with the dead leg."
    attachments: {"with the dead leg": "line"}
    roles: {"flushed": {agent: "We"}}
  - text: "Purged the vessel with nitrogen."
    attachments: {"with nitrogen": "Purged"}
    roles: {"Purged": {instrument: "nitrogen"}}
  - text: "The crew inspected the pipe with the trunnion."
    attachments: {"with the trunnion": "pipe"}
    roles: {"inspected": {agent: "crew"}}
  - text: "They tested the coating on the riser with a jeep."
    attachments: {"on the riser": "coating", "with a jeep": "tested"}
    roles: {"tested": {agent: "They", instrument: "jeep"}}
  - text: "Priya photographed the corrosion under the lagging."
    attachments: {"under the lagging": "corrosion"}
    roles: {"photographed": {agent: "Priya"}}
  - text: "Wrapped the pipe with tape."
    attachments: {"with tape": "Wrapped"}
    roles: {"Wrapped": {instrument: "tape"}}
  - text: "Closed the valve with a cheater."
    attachments: {"with a cheater": "Closed"}
    roles: {"Closed": {patient: "valve", instrument: "cheater"}}
  - text: "Closed the valve with the bent spindle."
    attachments: {"with the bent spindle": "valve"}
    roles: {"Closed": {patient: "valve"}}
  - text: "The tanker delivered 12,000 litres of diesel to the tank farm."
    attachments: {"to the tank farm": "delivered"}
    roles: {"delivered": {theme: "litres", destination: "farm"}}
  - text: "The operator drained the vessel with the boot."
    attachments: {"with the boot": "vessel"}
    roles: {"drained": {agent: "operator"}}
  - text: "Inspected the column with the demister."
    attachments: {"with the demister": "column"}
  - text: "The riggers moved the exchanger with a tirfor."
    attachments: {"with a tirfor": "moved"}
    roles: {"moved": {agent: "riggers", theme: "exchanger", instrument: "tirfor"}}
  - text: "They cleaned the exchanger with the floating head."
    attachments: {"with the floating head": "exchanger"}
    roles: {"cleaned": {agent: "They", patient: "exchanger"}}
  - text: "Nobody entered the tank without a permit."
    attachments: {"without a permit": "entered"}
  - text: "The electrician tested the motor with a megger."
    attachments: {"with a megger": "tested"}
    roles: {"tested": {agent: "electrician", instrument: "megger"}}
  - text: "He isolated the motor with a padlock."
    attachments: {"with a padlock": "isolated"}
    roles: {"isolated": {agent: "He", instrument: "padlock"}}
  - text: "Inspected the motor with the slip rings."
    attachments: {"with the slip rings": "motor"}
  - text: "Cleaned the commutator with a stone."
    attachments: {"with a stone": "Cleaned"}
    roles: {"Cleaned": {patient: "commutator", instrument: "stone"}}
  - text: "The motor draws 42 amps at full load."
    attachments: {"at full load": "draws"}
  - text: "Lena scanned the panel with a thermal camera."
    attachments: {"with a thermal camera": "scanned"}
    roles: {"scanned": {agent: "Lena", instrument: "camera"}}
  - text: "She noted a hot spot on the busbar."
    attachments: {"on the busbar": "spot"}
  - text: "Replaced the contactor with the burnt coil."
    attachments: {"with the burnt coil": "contactor"}
  - text: "Replaced the fuse with a spare."
    attachments: {"with a spare": "Replaced"}
  - text: "Checked a buried section of cable with a thumper."
    attachments: {"with a thumper": "Checked"}
    roles: {"Checked": {instrument: "thumper"}}
  - text: "Tested the breaker with the shunt trip."
    attachments: {"with the shunt trip": "breaker"}
  - text: "The technician inspected the transformer with the conservator."
    attachments: {"with the conservator": "transformer"}
    roles: {"inspected": {agent: "technician"}}
  - text: "He tested the joints with a ductor."
    attachments: {"with a ductor": "tested"}
    roles: {"tested": {agent: "He", instrument: "ductor"}}
  - text: "The oil was sampled with a syringe."
    attachments: {"with a syringe": "sampled"}
    roles: {"sampled": {instrument: "syringe"}}
  - text: "Isolate the supply before any work."
    attachments: {"before any work": "Isolate"}
    roles: {"Isolate": {time: "work"}}
  - text: "Test the circuit with a voltmeter."
    attachments: {"with a voltmeter": "Test"}
    roles: {"Test": {instrument: "voltmeter"}}
  - text: "Do not clean the panel with solvent."
    attachments: {"with solvent": "clean"}
    roles: {"clean": {patient: "panel", instrument: "solvent"}}
  - text: "The supervisor must sign the permit."
    roles: {"sign": {agent: "supervisor"}}
