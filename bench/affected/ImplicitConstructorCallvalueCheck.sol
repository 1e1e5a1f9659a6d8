// pipeline: legacy
// twin: uint256 public total; => uint256 public total; constructor() public {}
pragma solidity 0.6.6;
contract Owned { address public owner; constructor() public { owner = msg.sender; } }
contract Purse is Owned { uint256 public total; }
contract Factory {
    function open() external payable returns (bool made) {
        bytes memory code = type(Purse).creationCode;
        assembly { made := gt(create(callvalue(), add(code, 32), mload(code)), 0) }
    }
}
