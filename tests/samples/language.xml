<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE nta PUBLIC '-//Uppaal Team//DTD Flat System 1.6//EN' 'flat-1_6.dtd'>
<!-- The parts of UPPAAL's XML, for the mutation test and the fuzzers. -->
<nta>
<declaration><![CDATA[// Two lamps in a café.
typedef int[1,2] id_t;
int[0,3] lit;
broadcast chan press[id_t];
bool has_room(int more) { return lit + more < 3 && more > 0; }]]></declaration>
<template><name>Lamp</name><parameter>const id_t id</parameter><declaration>clock x;</declaration>
<location id="id0" x="0" y="0"><name>off</name></location>
<location id="id1" x="120" y="0"><name>on</name><label kind="invariant">x &lt;= 4</label></location>
<location id="id2" x="60" y="80"><committed/></location>
<init ref="id0"/>
<transition><source ref="id0"/><target ref="id1"/>
<label kind="guard">x &gt;= 1 &amp;&#38; has_room(1)</label>
<label kind="synchronisation">press[id]?</label>
<label kind="assignment">x = 0, lit++</label><nail x="60" y="-20"/></transition>
<transition><source ref="id1"/><target ref="id2"/><label kind="guard">x &gt; 2</label></transition>
<transition><source ref="id2"/><target ref="id0"/><label kind="assignment">lit -= 1</label></transition>
</template>
<template><name>Guest</name><location id="id3"/><init ref="id3"/>
<transition><source ref="id3"/><target ref="id3"/><label kind="select">i : id_t</label>
<label kind="synchronisation">press[i]!</label><label kind="comments">any lamp</label></transition>
</template>
<system>system Lamp, Guest;</system>
<queries>
<query><formula>E&lt;&gt; lit == 2 and Lamp(1).x &gt; 3</formula><comment/></query>
<query><formula>Lamp(2).on --&gt; Lamp(2).off</formula></query>
</queries>
</nta>
