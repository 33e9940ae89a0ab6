/**
 * The system calls that cannot make a process depend on a file or a server that the tracer has not already seen. They
 * run at full speed. A call that is neither here nor in `traced_syscall_table.ts` makes the page run every time.
 *
 * Each entry is `name:number on x86-64:number on arm64`. The last field is missing where arm64 lacks the call.
 */

/** Calls on an open descriptor. The tracer has seen the call that opened the file. */
const DESCRIPTORS = `
  read:0:63 write:1:64 close:3:57 close_range:436:436 fstat:5:80 fstatfs:138:44 lseek:8:62 ioctl:16:29
  pread64:17:67 pwrite64:18:68 readv:19:65 writev:20:66 preadv:295:69 pwritev:296:70 preadv2:327:286
  pwritev2:328:287 dup:32:23 dup2:33 dup3:292:24 sendfile:40:71 splice:275:76 tee:276:77 vmsplice:278:75
  copy_file_range:326:285 fcntl:72:25 flock:73:32 fsync:74:82 fdatasync:75:83 sync:162:81 syncfs:306:267
  sync_file_range:277:84 ftruncate:77:46 fallocate:285:47 fadvise64:221:223 readahead:187:213
  cachestat:451:451 fchdir:81:50 fchmod:91:52 fchown:93:55 fgetxattr:193:10 flistxattr:196:13
  fsetxattr:190:7 fremovexattr:199:16 io_setup:206:0 io_destroy:207:1 io_submit:209:2 io_cancel:210:3
  io_getevents:208:4 io_pgetevents:333:292`;

/** Calls that create a descriptor with no file behind it, or wait for descriptors. */
const EVENTS = `
  pipe:22 pipe2:293:59 poll:7 ppoll:271:73 select:23 pselect6:270:72 epoll_create:213 epoll_create1:291:20
  epoll_ctl:233:21 epoll_wait:232 epoll_pwait:281:22 epoll_pwait2:441:441 eventfd:284 eventfd2:290:19
  signalfd:282 signalfd4:289:74 timerfd_create:283:85 timerfd_settime:286:86 timerfd_gettime:287:87
  inotify_init:253 inotify_init1:294:26 inotify_rm_watch:255:28 memfd_create:319:279 memfd_secret:447:447`;

/** Socket calls that name no address to bind to or send to. */
const SOCKETS = `
  socket:41:198 socketpair:53:199 listen:50:201 accept:43:202 accept4:288:242 recvfrom:45:207 recvmsg:47:212
  recvmmsg:299:243 shutdown:48:210 getsockname:51:204 getpeername:52:205 setsockopt:54:208 getsockopt:55:209`;

/** Calls on the memory of the calling process, and locks between its threads. */
const MEMORY = `
  brk:12:214 mmap:9:222 munmap:11:215 mremap:25:216 mprotect:10:226 msync:26:227 mincore:27:232
  madvise:28:233 mlock:149:228 mlock2:325:284 munlock:150:229 mlockall:151:230 munlockall:152:231
  mbind:237:235 set_mempolicy:238:237 get_mempolicy:239:236 membarrier:324:283 pkey_mprotect:329:288
  pkey_alloc:330:289 pkey_free:331:290 map_shadow_stack:453:453 mseal:462:462 futex:202:98
  futex_waitv:449:449 futex_wake:454:454 futex_wait:455:455 futex_requeue:456:456 set_robust_list:273:99
  get_robust_list:274:100 rseq:334:293`;

/** Calls that start, signal, inspect or wait for processes. Like /proc, other processes do not count as inputs. */
const PROCESSES = `
  clone:56:220 clone3:435:435 fork:57 vfork:58 exit:60:93 exit_group:231:94 wait4:61:260 waitid:247:95
  kill:62:129 tkill:200:130 tgkill:234:131 pidfd_open:434:434 pidfd_send_signal:424:424
  process_vm_readv:310:270 kcmp:312:272 pause:34 restart_syscall:219:128 rt_sigaction:13:134
  rt_sigprocmask:14:135 rt_sigreturn:15:139 rt_sigpending:127:136 rt_sigtimedwait:128:137
  rt_sigqueueinfo:129:138 rt_tgsigqueueinfo:297:240 rt_sigsuspend:130:133 sigaltstack:131:132`;

/** Calls that read or change the settings of a process. None of them changes what a path refers to. */
const SETTINGS = `
  getpid:39:172 getppid:110:173 gettid:186:178 getpgid:121:155 getpgrp:111 getsid:124:156 setpgid:109:154
  setsid:112:157 getuid:102:174 geteuid:107:175 getresuid:118:148 getgid:104:176 getegid:108:177
  getresgid:120:150 getgroups:115:158 setuid:105:146 setreuid:113:145 setresuid:117:147 setfsuid:122:151
  setgid:106:144 setregid:114:143 setresgid:119:149 setfsgid:123:152 setgroups:116:159 capget:125:90
  capset:126:91 getcwd:79:17 umask:95:166 getrlimit:97:163 setrlimit:160:164 prlimit64:302:261
  getrusage:98:165 getpriority:140:141 setpriority:141:140 ioprio_get:252:31 ioprio_set:251:30
  sched_yield:24:124 sched_getparam:143:121 sched_setparam:142:118 sched_getscheduler:145:120
  sched_setscheduler:144:119 sched_getattr:315:275 sched_setattr:314:274 sched_getaffinity:204:123
  sched_setaffinity:203:122 sched_get_priority_max:146:125 sched_get_priority_min:147:126
  sched_rr_get_interval:148:127 prctl:157:167 arch_prctl:158 personality:135:92 set_tid_address:218:96
  set_thread_area:205 get_thread_area:211 unshare:272:97 seccomp:317:277 landlock_create_ruleset:444:444
  landlock_add_rule:445:445 landlock_restrict_self:446:446`;

/** Time, random numbers and facts about the machine. The manual says that `--changed` does not see these. */
const TIME_AND_MACHINE = `
  time:201 times:100:153 gettimeofday:96:169 clock_gettime:228:113 clock_getres:229:114 nanosleep:35:101
  clock_nanosleep:230:115 alarm:37 getitimer:36:102 setitimer:38:103 timer_create:222:107
  timer_settime:223:110 timer_gettime:224:108 timer_getoverrun:225:109 timer_delete:226:111
  getrandom:318:278 uname:63:160 sysinfo:99:179 getcpu:309:168`;

export const HARMLESS_SYSCALLS: [name: string, x86: number, arm: number | undefined][] = [
  DESCRIPTORS,
  EVENTS,
  SOCKETS,
  MEMORY,
  PROCESSES,
  SETTINGS,
  TIME_AND_MACHINE,
]
  .flatMap((group) => group.trim().split(/\s+/))
  .map((entry) => entry.split(":"))
  .map(([name, x86, arm]) => [name, Number(x86), arm === undefined ? undefined : Number(arm)]);
