// SPDX-License-Identifier: MIT
pragma solidity ^0.6.2;

import "oz3/access/Ownable.sol";
import "oz3/token/ERC20/ERC20Capped.sol";

contract Capped3 is ERC20Capped, Ownable {
    constructor(uint256 cap) public ERC20("Capped", "CAP") ERC20Capped(cap) {}

    function mint(address to, uint256 amount) external onlyOwner {
        _mint(to, amount);
    }
}
