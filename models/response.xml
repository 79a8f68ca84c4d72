<?xml version="1.0" encoding="utf-8"?>
<nta>
	<declaration>// A property and its negation, for `nonzeno monitor`: every `ask` gets an `answer` in time.
// Locations whose names end in `_a` are accepting.
const int LIMIT = 30;
broadcast chan ask, answer;
clock x;</declaration>
	<template>
		<name>answered</name>
		<location id="id0" x="0" y="0"><name x="-25" y="-34">idle_a</name></location>
		<location id="id1" x="204" y="0"><name x="179" y="-34">waiting</name></location>
		<init ref="id0"/>
		<transition>
			<source ref="id0"/><target ref="id0"/>
			<label kind="synchronisation" x="-119" y="-8">answer?</label>
			<nail x="-51" y="-25"/><nail x="-51" y="25"/>
		</transition>
		<transition>
			<source ref="id0"/><target ref="id1"/>
			<label kind="synchronisation" x="85" y="-42">ask?</label>
			<label kind="assignment" x="85" y="-25">x = 0</label>
		</transition>
		<transition>
			<source ref="id1"/><target ref="id1"/>
			<label kind="synchronisation" x="263" y="-8">ask?</label>
			<nail x="255" y="-25"/><nail x="255" y="25"/>
		</transition>
		<transition>
			<source ref="id1"/><target ref="id0"/>
			<label kind="guard" x="68" y="59">x &lt;= LIMIT</label>
			<label kind="synchronisation" x="68" y="76">answer?</label>
			<nail x="102" y="51"/>
		</transition>
	</template>
	<template>
		<name>missed</name>
		<location id="id2" x="0" y="0"><name x="-17" y="17">idle</name></location>
		<location id="id3" x="204" y="0"><name x="179" y="17">waiting</name></location>
		<location id="id4" x="408" y="0"><name x="391" y="17">late_a</name></location>
		<init ref="id2"/>
		<transition>
			<source ref="id2"/><target ref="id2"/>
			<label kind="synchronisation" x="-17" y="-76">ask?</label>
			<nail x="-25" y="-51"/><nail x="25" y="-51"/>
		</transition>
		<transition>
			<source ref="id2"/><target ref="id2"/>
			<label kind="synchronisation" x="-119" y="-8">answer?</label>
			<nail x="-51" y="-25"/><nail x="-51" y="25"/>
		</transition>
		<transition>
			<source ref="id2"/><target ref="id3"/>
			<label kind="synchronisation" x="85" y="-42">ask?</label>
			<label kind="assignment" x="85" y="-25">x = 0</label>
		</transition>
		<transition>
			<source ref="id3"/><target ref="id3"/>
			<label kind="synchronisation" x="187" y="-76">ask?</label>
			<nail x="179" y="-51"/><nail x="229" y="-51"/>
		</transition>
		<transition>
			<source ref="id3"/><target ref="id4"/>
			<label kind="guard" x="272" y="-42">x &gt; LIMIT</label>
			<label kind="synchronisation" x="272" y="-25">ask?</label>
		</transition>
		<transition>
			<source ref="id3"/><target ref="id4"/>
			<label kind="guard" x="272" y="59">x &gt; LIMIT</label>
			<label kind="synchronisation" x="272" y="76">answer?</label>
			<nail x="306" y="51"/>
		</transition>
		<transition>
			<source ref="id4"/><target ref="id4"/>
			<label kind="synchronisation" x="391" y="-76">ask?</label>
			<nail x="383" y="-51"/><nail x="433" y="-51"/>
		</transition>
		<transition>
			<source ref="id4"/><target ref="id4"/>
			<label kind="synchronisation" x="467" y="-8">answer?</label>
			<nail x="459" y="-25"/><nail x="459" y="25"/>
		</transition>
	</template>
	<system>system answered;</system>
</nta>
