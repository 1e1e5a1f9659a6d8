// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {AccessControl} from "oz5/access/AccessControl.sol";
import {ERC20} from "oz5/token/ERC20/ERC20.sol";
import {ERC20Burnable} from "oz5/token/ERC20/extensions/ERC20Burnable.sol";

contract Token5 is ERC20Burnable, AccessControl {
    bytes32 public constant MINTER = keccak256("MINTER");
    bytes32 public constant BURNER = keccak256("BURNER");

    constructor(address admin) ERC20("Five", "FIV") {
        _grantRole(DEFAULT_ADMIN_ROLE, admin);
        _grantRole(MINTER, admin);
    }

    function mint(address to, uint256 amount) external onlyRole(MINTER) {
        _mint(to, amount);
    }

    function burn(address from, uint256 amount) external onlyRole(BURNER) {
        _burn(from, amount);
    }
}
