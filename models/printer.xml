<?xml version="1.0" encoding="utf-8"?>
<nta>
  <declaration>// Users share a printer, which takes their jobs in order. A user who waits may poll it.
const int N = 2;
typedef int[1,N] user_t;
chan ask[user_t], done[user_t], poll;</declaration>
  <template>
    <name>User</name>
    <parameter>const user_t id</parameter>
    <declaration>clock t; // since the last job was sent</declaration>
    <location id="id0" x="0" y="0"><name x="-50" y="-8">idle</name></location>
    <location id="id1" x="170" y="0"><name x="185" y="-25">waiting</name></location>
    <init ref="id0"/>
    <transition>
      <source ref="id0"/><target ref="id1"/>
      <label kind="synchronisation" x="60" y="-85">ask[id]!</label>
      <label kind="assignment" x="60" y="-68">t = 0</label>
      <nail x="34" y="-51"/><nail x="136" y="-51"/>
    </transition>
    <transition>
      <source ref="id1"/><target ref="id0"/>
      <label kind="synchronisation" x="60" y="0">done[id]?</label>
    </transition>
    <transition>
      <source ref="id1"/><target ref="id1"/>
      <label kind="synchronisation" x="155" y="68">poll!</label>
      <nail x="204" y="68"/><nail x="136" y="68"/>
    </transition>
  </template>
  <template>
    <name>Printer</name>
    <declaration>clock x;
int[0,N] queue[N], length;

void push(user_t user) {
    queue[length++] = user;
}

void pop() {
    for (i : int[1,N-1]) queue[i - 1] = queue[i];
    queue[N - 1] = 0;
    length--;
}</declaration>
    <location id="id2" x="0" y="0"><name x="-60" y="-8">ready</name></location>
    <location id="id3" x="238" y="0">
      <name x="170" y="-34">printing</name>
      <label kind="invariant" x="170" y="-17">x &lt;= 4</label>
    </location>
    <location id="id4" x="119" y="136"><name x="102" y="153">finished</name><committed/></location>
    <init ref="id2"/>
    <transition>
      <source ref="id2"/><target ref="id3"/>
      <label kind="select" x="60" y="-51">i : user_t</label>
      <label kind="synchronisation" x="60" y="-34">ask[i]?</label>
      <label kind="assignment" x="60" y="-17">push(i), x = 0</label>
    </transition>
    <transition>
      <source ref="id3"/><target ref="id3"/>
      <label kind="select" x="210" y="-119">i : user_t</label>
      <label kind="synchronisation" x="210" y="-102">ask[i]?</label>
      <label kind="assignment" x="210" y="-85">push(i)</label>
      <nail x="204" y="-68"/><nail x="272" y="-68"/>
    </transition>
    <transition>
      <source ref="id3"/><target ref="id3"/>
      <label kind="synchronisation" x="330" y="-8">poll?</label>
      <nail x="323" y="-25"/><nail x="323" y="25"/>
    </transition>
    <transition>
      <source ref="id3"/><target ref="id4"/>
      <label kind="guard" x="245" y="68">x &gt;= 2</label>
      <label kind="synchronisation" x="245" y="85">done[queue[0]]!</label>
      <label kind="assignment" x="245" y="102">pop(), x = 0</label>
      <nail x="238" y="136"/>
    </transition>
    <transition>
      <source ref="id4"/><target ref="id3"/>
      <label kind="guard" x="100" y="60">length &gt; 0</label>
    </transition>
    <transition>
      <source ref="id4"/><target ref="id2"/>
      <label kind="guard" x="8" y="110">length == 0</label>
      <nail x="0" y="136"/>
    </transition>
  </template>
  <system>system User, Printer;</system>
  <queries>
    <query>
      <formula>A[] not deadlock</formula>
      <comment>Satisfied.</comment>
    </query>
    <query>
      <formula>A[] Printer.length == sum (i : user_t) User(i).waiting</formula>
      <comment>Satisfied: no job is lost.</comment>
    </query>
    <query>
      <formula>sup{User(1).waiting}: User(1).t</formula>
      <comment>The longest wait is 4 * N.</comment>
    </query>
    <query>
      <formula>User(1).waiting --&gt; User(1).idle</formula>
      <comment>Not satisfied, but only because a user can poll forever in no time.</comment>
    </query>
  </queries>
</nta>
