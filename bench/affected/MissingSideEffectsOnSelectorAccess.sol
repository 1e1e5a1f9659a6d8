// pipeline: legacy-opt
// twin: return next().run.selector; => next(); return Job.run.selector;
pragma solidity 0.8.19;
interface Job { function run() external; }
contract Scheduler {
    uint256 public turn;
    Job job;
    function next() internal returns (Job) { turn += 1; return job; }
    function upcoming() external returns (bytes4) { return next().run.selector; }
}
