//! Starts a process that can read files, compute and write in one folder, and do nothing else.
//!
//! Landlock and seccomp restrict one thread and all that it starts. So a thread that exists for
//! just this purpose restricts itself, starts the process and ends.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;
use std::process::{Child, Command};

use landlock::{
    ABI, Access, AccessFs, AccessNet, PathBeneath, PathFd, Ruleset, RulesetAttr,
    RulesetCreatedAttr, RulesetStatus, Scope,
};
use rustix::process::{Pid, Resource, Rlimit, prlimit};
use seccompiler::{
    BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter,
    SeccompRule,
};

/// Room for the stack limit of 1 GB, while those stacks are being moved.
const MEMORY_BYTES: u64 = 3 << 30;
const FILE_BYTES: u64 = 256 << 20;

/// The system calls that are allowed with any arguments.
#[rustfmt::skip]
const ALLOWED: &[libc::c_long] = &[
    libc::SYS_read, libc::SYS_readv, libc::SYS_pread64, libc::SYS_write, libc::SYS_writev,
    libc::SYS_lseek, libc::SYS_close, libc::SYS_close_range, libc::SYS_dup, libc::SYS_dup3,
    libc::SYS_fcntl, libc::SYS_pipe2, libc::SYS_ppoll, libc::SYS_pselect6,

    libc::SYS_fstat, libc::SYS_newfstatat, libc::SYS_statx, libc::SYS_faccessat,
    libc::SYS_faccessat2, libc::SYS_readlinkat, libc::SYS_getdents64, libc::SYS_getcwd,
    libc::SYS_chdir, libc::SYS_fchdir, libc::SYS_umask,

    libc::SYS_brk, libc::SYS_mmap, libc::SYS_munmap, libc::SYS_mremap, libc::SYS_mprotect,
    libc::SYS_madvise, libc::SYS_mincore, libc::SYS_membarrier,

    libc::SYS_futex, libc::SYS_set_robust_list, libc::SYS_set_tid_address, libc::SYS_rseq,
    libc::SYS_sched_yield, libc::SYS_sched_getaffinity, libc::SYS_prctl, libc::SYS_setpgid,
    libc::SYS_wait4, libc::SYS_exit, libc::SYS_exit_group, libc::SYS_restart_syscall,

    libc::SYS_rt_sigaction, libc::SYS_rt_sigprocmask, libc::SYS_rt_sigreturn,
    libc::SYS_sigaltstack, libc::SYS_tgkill,

    libc::SYS_clock_gettime, libc::SYS_clock_getres, libc::SYS_clock_nanosleep,
    libc::SYS_nanosleep, libc::SYS_gettimeofday, libc::SYS_times, libc::SYS_getrusage,

    libc::SYS_getpid, libc::SYS_getppid, libc::SYS_gettid, libc::SYS_getuid, libc::SYS_geteuid,
    libc::SYS_getgid, libc::SYS_getegid, libc::SYS_getrandom, libc::SYS_uname, libc::SYS_sysinfo,
];

/// Older forms of the calls above, which newer architectures never had.
#[cfg(target_arch = "x86_64")]
#[rustfmt::skip]
const ALLOWED_HERE: &[libc::c_long] = &[
    libc::SYS_access, libc::SYS_stat, libc::SYS_lstat, libc::SYS_readlink, libc::SYS_dup2,
    libc::SYS_pipe, libc::SYS_poll, libc::SYS_select, libc::SYS_time, libc::SYS_getrlimit,
    libc::SYS_arch_prctl,
];
#[cfg(not(target_arch = "x86_64"))]
const ALLOWED_HERE: &[libc::c_long] = &[];

/// What a process with a folder needs besides `open`. Every version of Landlock governs all of them.
#[cfg(target_arch = "x86_64")]
#[rustfmt::skip]
const WRITING: &[libc::c_long] = &[
    libc::SYS_mkdirat, libc::SYS_unlinkat, libc::SYS_renameat, libc::SYS_renameat2,
    libc::SYS_mkdir, libc::SYS_unlink, libc::SYS_rmdir, libc::SYS_rename,
];
#[cfg(not(target_arch = "x86_64"))]
const WRITING: &[libc::c_long] =
    &[libc::SYS_mkdirat, libc::SYS_unlinkat, libc::SYS_renameat, libc::SYS_renameat2];

/// The rule that these bits of an argument have this value.
fn bits(argument: u8, mask: u64, value: u64) -> seccompiler::Result<SeccompRule> {
    let operation = SeccompCmpOp::MaskedEq(mask);
    let condition = SeccompCondition::new(argument, SeccompCmpArgLen::Qword, operation, value)?;
    Ok(SeccompRule::new(vec![condition])?)
}

/// `program` is the address of the path that is about to be executed. `writes` leaves files to Landlock.
fn filter(program: u64, writes: bool) -> seccompiler::Result<BpfProgram> {
    let mut rules: BTreeMap<i64, Vec<SeccompRule>> =
        ALLOWED.iter().chain(ALLOWED_HERE).map(|&call| (call, Vec::new())).collect();
    let writing = (libc::O_WRONLY | libc::O_RDWR | libc::O_CREAT | libc::O_TRUNC) as u64;
    // Early versions of Landlock let a file be truncated by opening it for reading, so that stays refused.
    let opening = |flags: u8| -> seccompiler::Result<Vec<SeccompRule>> {
        let modes = [libc::O_WRONLY, libc::O_RDWR].into_iter().filter(|_| writes);
        let modes = modes.map(|mode| bits(flags, libc::O_ACCMODE as u64, mode as u64));
        modes.chain([bits(flags, writing, 0)]).collect()
    };
    rules.extend(WRITING.iter().filter(|_| writes).map(|&call| (call, Vec::new())));
    rules.insert(libc::SYS_openat, opening(2)?);
    #[cfg(target_arch = "x86_64")]
    rules.insert(libc::SYS_open, opening(1)?);
    // Limits may be read, and not raised.
    rules.insert(libc::SYS_prlimit64, vec![bits(2, u64::MAX, 0)?]);
    // Our own start of the process has to pass too. That takes the clone of `posix_spawn`, whose
    // child can only execute a program or end, and an `execve` of the one string that is ours.
    let [thread, spawn] =
        [libc::CLONE_THREAD, libc::CLONE_VM | libc::CLONE_VFORK].map(|flags| flags as u64);
    rules.insert(libc::SYS_clone, vec![bits(0, thread, thread)?, bits(0, spawn, spawn)?]);
    rules.insert(libc::SYS_execve, vec![bits(0, u64::MAX, program)?]);
    // On ENOSYS the C library falls back from a newer call to one that is listed.
    let refusal = SeccompAction::Errno(libc::ENOSYS as u32);
    let architecture = std::env::consts::ARCH.try_into()?;
    Ok(SeccompFilter::new(rules, refusal, SeccompAction::Allow, architecture)?.try_into()?)
}

/// It does as much as the kernel offers, and tells whether that is anything. It alone keeps signals from
/// other processes.
fn restrict_with_landlock(folder: Option<PathFd>) -> Result<bool, landlock::RulesetError> {
    let plain_files = AccessFs::WriteFile
        | AccessFs::Truncate
        | AccessFs::MakeReg
        | AccessFs::MakeDir
        | AccessFs::RemoveFile
        | AccessFs::RemoveDir
        | AccessFs::Refer;
    let mut ruleset = Ruleset::default()
        .handle_access(AccessFs::from_write(ABI::V6))?
        .handle_access(AccessNet::from_all(ABI::V6))?
        .scope(Scope::from_all(ABI::V6))?
        .create()?;
    if let Some(folder) = folder {
        ruleset = ruleset.add_rule(PathBeneath::new(folder, plain_files))?;
    }
    Ok(ruleset.restrict_self()?.ruleset != RulesetStatus::NotEnforced)
}

fn on_restricted_thread<T: Send>(
    program: u64,
    folder: Option<&Path>,
    work: impl FnOnce(bool) -> io::Result<T> + Send,
) -> io::Result<T> {
    let restricted = || {
        let opened = folder.map(PathFd::new).transpose().map_err(io::Error::other)?;
        // Where a container does not let Landlock be used, the filter refuses all writing.
        let has_landlock = restrict_with_landlock(opened).unwrap_or(false);
        let filter = filter(program, has_landlock && folder.is_some());
        filter.and_then(|it| seccompiler::apply_filter(&it)).map_err(io::Error::other)?;
        work(has_landlock)
    };
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().spawn_scoped(scope, restricted)?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

pub(crate) fn is_available() -> bool {
    on_restricted_thread(0, None, |_| Ok(())).is_ok()
}

/// Whether a process can be let write in one folder, and nowhere else.
pub(crate) fn can_give_folder() -> bool {
    on_restricted_thread(0, None, Ok).unwrap_or(false)
}

/// The command must name its program by a path, and must not need a file to be opened for writing.
pub(crate) fn spawn(command: &mut Command, folder: Option<&Path>) -> io::Result<Child> {
    let program = command.get_program().as_encoded_bytes().as_ptr() as u64;
    let child = on_restricted_thread(program, folder, |_| command.spawn())?;
    for (resource, most) in
        [(Resource::Data, MEMORY_BYTES), (Resource::Fsize, FILE_BYTES), (Resource::Core, 0)]
    {
        // It fails only where the limit is lower already, or the process has ended.
        let limit = Rlimit { current: Some(most), maximum: Some(most) };
        let _ = prlimit(Some(Pid::from_child(&child)), resource, limit);
    }
    Ok(child)
}
