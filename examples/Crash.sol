// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

// solc 0.8.39 has an internal error on this file under --via-ir. Most of the file has nothing to do with that.
contract Counter {
    uint256 public count;

    function step() public virtual {
        count += 1;
    }
}

contract Hook {
    event Stepped(address by);

    function step() external virtual {
        emit Stepped(msg.sender);
    }
}

contract Both is Counter, Hook {
    function step() public override(Counter, Hook) {
        require(count < 10, "full");
        super.step();
    }
}
